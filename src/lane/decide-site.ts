import { isIP } from 'node:net';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { isLoopback, LOOPBACK, type Reader, type Site } from '../network/address.ts';
import type { Access } from '../runtimes/container/berth.ts';
import type { EngineFacts } from '../runtimes/container/site-facts.ts';

const DESKTOP_HOST = 'host.docker.internal';
const PODMAN_HOST = 'host.containers.internal';
const TUNNEL_OR_BRIDGE =
  /^(tun|tap|utun|wg|ppp|ipsec|zt|gpd|cscotun|docker|br-|br\d|bridge|virbr|veth|vmnet|vboxnet|cni|podman|flannel|cali|lxc|lxd)|vpn|tailscale|wireguard|nordlynx|warp|vmware|virtualbox/i;

export interface SiteFacts {
  /** TESTER_ADDRESS, when the user set it. */
  readonly preset?: { readonly address: string; readonly isOurs: boolean };
  /** Where published ports are reached, when the user said so. */
  readonly servicesAddress?: string;
  /** Absent when the lane has no container. */
  readonly engine?: EngineFacts;
  /** The machine's IPv4 addresses, in the system's order. */
  readonly interfaces: readonly { readonly name: string; readonly address: string }[];
}

export function decideSite({ preset, engine, interfaces }: SiteFacts): Site {
  if (!preset) return engine ? detectSite(engine, interfaces) : siteAt(LOOPBACK);
  const { address, isOurs } = preset;
  if (isLoopback(address)) return loopbackSite(address, engine !== undefined);
  if (isOurs) return siteAt(address);
  // Containers are told what the name means where their engine does not know it.
  if (address === DESKTOP_HOST && engine) return { ...detectSite(engine, interfaces), testerAddress: address };
  // A name or a forwarded address says nothing of the interface that its traffic arrives on.
  return { testerAddress: address, bindAddress: '0.0.0.0', hostFor: onlyContainersUse(address) };
}

export function decideAccess({ engine = {}, servicesAddress }: SiteFacts, site: Site): Access {
  const { remoteHost, addressOnNetwork, gateway, isDesktop, isRootless } = engine;
  const isLocal = !remoteHost && !addressOnNetwork;
  const reachesGateway = addressOnNetwork !== undefined && !remoteHost;
  const host = servicesAddress ?? (reachesGateway ? gateway : remoteHost) ?? LOOPBACK;
  let publishOn = '';
  if (isLoopback(host)) publishOn = isIP(host) ? host : LOOPBACK;
  else if (host === gateway && !isDesktop && !isRootless) publishOn = host;
  const forContainers = site.bindAddress === '0.0.0.0' ? site.testerAddress : site.bindAddress;
  const namesTheHost = isDesktop || sharesOurAddress(engine);
  return {
    host: host === 'localhost' ? LOOPBACK : host,
    publishOn,
    isDirect: addressOnNetwork !== undefined || ownsGateway(engine),
    sharesFiles: isLocal,
    hostAlias: isIP(forContainers) && !isLoopback(forContainers) && !namesTheHost ? forContainers : undefined,
  };
}

function detectSite(engine: EngineFacts, interfaces: SiteFacts['interfaces']): Site {
  const address = detect(engine, interfaces);
  if (!sharesOurAddress(engine)) return siteAt(address);
  return {
    testerAddress: PODMAN_HOST,
    bindAddress: address,
    hostFor: (reader) => (reader === 'container' ? PODMAN_HOST : address),
  };
}

/** Rootless Podman gives its own network this machine's address, so only its name for the host leads out to us. */
function sharesOurAddress({ isPodman, isRootless, isDesktop, remoteHost, addressOnNetwork }: EngineFacts): boolean {
  return Boolean(isPodman && isRootless) && !isDesktop && !remoteHost && !addressOnNetwork;
}

function detect(engine: EngineFacts, interfaces: SiteFacts['interfaces']): string {
  if (engine.addressOnNetwork) return engine.addressOnNetwork;
  if (engine.addressOnRoute) return engine.addressOnRoute;
  if (engine.isDesktop && !engine.remoteHost) return DESKTOP_HOST;
  if (engine.gateway && ownsGateway(engine)) return engine.gateway;
  const outer = interfaces.find(
    ({ name, address }) => !/^(127|169\.254)\./.test(address) && !TUNNEL_OR_BRIDGE.test(name),
  );
  if (outer) return outer.address;
  throw new ColdframeError(
    'Found no address at which containers can reach this machine. Set TESTER_ADDRESS to one, and check it with "npx coldframe doctor".',
  );
}

/** Where the network is elsewhere, an address that we can bind is another engine's bridge with the same numbers. */
function ownsGateway({ canBindGateway, remoteHost, isDesktop, isRootless }: EngineFacts): boolean {
  return Boolean(canBindGateway) && !remoteHost && !isDesktop && !isRootless;
}

function siteAt(address: string): Site {
  // The virtual machine forwards this name to the host's loopback.
  if (address === DESKTOP_HOST)
    return { testerAddress: address, bindAddress: LOOPBACK, hostFor: onlyContainersUse(address) };
  return { testerAddress: address, bindAddress: address, hostFor: () => address };
}

function onlyContainersUse(address: string): Site['hostFor'] {
  return (reader) => (reader === 'container' ? address : LOOPBACK);
}

function loopbackSite(testerAddress: string, hasContainers: boolean): Site {
  const bindAddress = isIP(testerAddress) ? testerAddress : LOOPBACK;
  const hostFor = (reader: Reader): string => {
    if (reader !== 'container' || !hasContainers) return bindAddress;
    throw new ColdframeError(
      `TESTER_ADDRESS is set to ${testerAddress}, which in a container is the container itself. Unset it to have it detected.`,
    );
  };
  return { testerAddress, bindAddress, hostFor };
}
