import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { isLoopback } from '../../network/address.ts';
import { canListenOn } from '../../network/own-address.ts';
import { type Engine, unlessStatus } from './engine/engine.ts';

/** How an engine stands to the machine that the tester runs on. */
export interface EngineFacts {
  /** Its machine, when that is another one. */
  readonly remoteHost?: string;
  /** Docker Desktop and its kin run it in a virtual machine. */
  readonly isDesktop?: boolean;
  readonly isRootless?: boolean;
  readonly isPodman?: boolean;
  /** Of the lane's network. */
  readonly gateway?: string;
  readonly canBindGateway?: boolean;
  /** The tester's address on the lane's network, when it is itself a container of this engine. */
  readonly addressOnNetwork?: string;
  /** The tester's end of the route to `remoteHost`. */
  readonly addressOnRoute?: string;
}

const DESKTOP_KIN = /docker desktop|orbstack|rancher.desktop|\bcolima\b|\blima-/i;

/** Also joins the tester to the network, if it is a container of this engine. */
export async function gatherEngineFacts(engine: Engine, network: string): Promise<EngineFacts> {
  const { docker, host, info } = engine;
  const remoteHost = host === undefined || isLoopback(host) ? undefined : host;
  const ranges: { Gateway?: string; Subnet?: string }[] =
    (await docker.getNetwork(network).inspect()).IPAM?.Config ?? [];
  const range = ranges.find(({ Subnet }) => Subnet?.includes('.'));
  // Some engines leave out a gateway that is the first address of the subnet, and Docker 29 gives what is unset as "".
  const gateway = range?.Gateway || range?.Subnet?.replace(/(\d+)\/\d+$/, (_, last) => String(Number(last) + 1));
  const canBindGateway = gateway !== undefined && (await canListenOn(gateway));
  return {
    remoteHost,
    isDesktop: process.platform !== 'linux' || DESKTOP_KIN.test(`${info.OperatingSystem} ${info.Name}`),
    isRootless: info.SecurityOptions?.some((option) => option.includes('rootless')),
    isPodman: info.BuildahVersion !== undefined,
    gateway,
    canBindGateway,
    addressOnNetwork: canBindGateway && !remoteHost ? undefined : await joinNetwork(engine, network),
    addressOnRoute: remoteHost && (await routeTo(remoteHost)),
  };
}

async function joinNetwork({ docker }: Engine, network: string): Promise<string | undefined> {
  for (const id of ownContainerIds()) {
    const self = await unlessStatus([404], docker.getContainer(id).inspect());
    // One that borrows another's network cannot join a second.
    if (!self?.State.Running || /^(host$|container:)/.test(self.HostConfig.NetworkMode ?? '')) continue;
    await docker.getNetwork(network).connect({ Container: self.Id });
    return (await docker.getContainer(self.Id).inspect()).NetworkSettings.Networks[network]?.IPAddress;
  }
  return undefined;
}

/** The engine mounts /etc/hostname from a folder named for the container, and the default host name is its short id. */
function ownContainerIds(): string[] {
  const mounts = existsSync('/proc/self/mountinfo') ? readFileSync('/proc/self/mountinfo', 'utf8') : '';
  const mounted = /\/([0-9a-f]{64})\/(?:userdata\/)?hostname \/etc\/hostname /.exec(mounts)?.[1];
  return [mounted ?? [], /^[0-9a-f]{12}$/.exec(hostname()) ?? []].flat();
}

/** Connecting a UDP socket consults the routing table, and sends nothing. */
async function routeTo(host: string): Promise<string | undefined> {
  const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4');
  try {
    socket.connect(9, host);
    await once(socket, 'connect');
    return socket.address().address;
  } catch {
    return undefined;
  } finally {
    socket.close();
  }
}
