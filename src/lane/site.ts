import type { Config } from '../config/config.ts';
import { LOOPBACK, type Site } from '../network/address.ts';
import type { ContainerHost } from '../runtimes/container-host.ts';
import type { Janitor } from '../runtimes/janitor/janitor.ts';

export interface Surroundings {
  readonly site: Site;
  readonly containers: ContainerHost | undefined;
}

/** Detects TESTER_ADDRESS. */
export async function surveySite(config: Config, _janitor: Janitor): Promise<Surroundings> {
  const address = config.testerAddressIsSet ? (config.variables.TESTER_ADDRESS ?? LOOPBACK) : LOOPBACK;
  return { site: { testerAddress: address, bindAddress: address, hostFor: () => address }, containers: undefined };
}
