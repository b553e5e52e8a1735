import { networkInterfaces } from 'node:os';
import { attachedNames } from '../config/attach.ts';
import type { Config } from '../config/config.ts';
import { isContainer } from '../config/container-keys.ts';
import type { Site } from '../network/address.ts';
import { canListenOn } from '../network/own-address.ts';
import type { ContainerHost } from '../runtimes/container-host.ts';
import type { Janitor } from '../runtimes/janitor/janitor.ts';
import { decideAccess, decideSite, type SiteFacts } from './decide-site.ts';

export interface Surroundings {
  readonly site: Site;
  readonly containers: ContainerHost | undefined;
}

export function hasContainers({ declarations, settings, variables }: Config): boolean {
  const ours = declarations.filter(({ name }) => !attachedNames(variables).includes(name));
  return settings.compose !== undefined || ours.some(({ section, raw }) => section !== 'mocks' && isContainer(raw));
}

/** Detects TESTER_ADDRESS. For a lane with containers that takes an engine, and the lane's network on it. */
export async function surveySite(config: Config, janitor: Janitor): Promise<Surroundings> {
  const { variables, testerAddressIsSet } = config;
  const address = variables.TESTER_ADDRESS ?? '';
  const preset = testerAddressIsSet ? { address, isOurs: await canListenOn(address) } : undefined;
  if (!hasContainers(config)) return { site: decideSite({ preset, interfaces: [] }), containers: undefined };

  const { DockerHost } = await import('../runtimes/container/docker-host.ts');
  const servicesAddress = variables.COLDFRAME_SERVICES_ADDRESS || variables.ACCEPTANCE_SERVICESADDRESS || undefined;
  const [containers, { site }] = await DockerHost.open(variables, janitor, (engine) => {
    const facts = { preset, servicesAddress, engine, interfaces: ipv4Interfaces() };
    const site = decideSite(facts);
    return { site, access: decideAccess(facts, site) };
  });
  return { site, containers };
}

function ipv4Interfaces(): SiteFacts['interfaces'] {
  return Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses.filter(({ family }) => family === 'IPv4').map(({ address }) => ({ name, address })),
  );
}
