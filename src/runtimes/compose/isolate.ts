import { hostEntries } from '../../config/container-keys.ts';
import { type Berth, withHostAlias } from '../container/berth.ts';
import type { ComposeModel, ComposeService, Shared } from './model.ts';

/** A key that is undefined is left out of the file. */
const without = (...keys: string[]): object => Object.fromEntries(keys.map((key) => [key, undefined]));

/**
 * The project as one lane runs it: nothing has a fixed name or port, so lanes do not collide with each other or with
 * the user's own copy of it, and everything is labelled for removal. The lane decides on order and restarts.
 */
export function isolate(model: ComposeModel, berth: Berth, aliases: ReadonlyMap<string, string>): ComposeModel {
  // The lane's network takes the place of a default one, unless the files say something about that.
  const isDefaultPlain = Object.entries(model.networks?.default ?? {}).every(
    ([key, value]) => key === 'name' || JSON.stringify(value) === '{}',
  );
  const laneNetwork = isDefaultPlain ? 'default' : 'coldframe';
  const services = Object.entries(model.services).map(([name, service]) => [
    name,
    isolateService(service, berth, laneNetwork, aliases.get(name) ?? name),
  ]);
  return {
    ...model,
    ...without('version', 'name'),
    services: Object.fromEntries(services),
    networks: { ...ownCopies(model.networks, berth), [laneNetwork]: { external: true, name: berth.name } },
    volumes: ownCopies(model.volumes, berth),
  };
}

function isolateService(service: ComposeService, berth: Berth, laneNetwork: string, alias: string): ComposeService {
  const { network_mode, networks = { default: null }, container_name, extra_hosts = [], deploy } = service;
  const aliases = [...new Set([...(networks[laneNetwork]?.aliases ?? []), alias, container_name ?? alias])];
  return {
    ...service,
    ...without('container_name', 'ports', 'depends_on', 'profiles', 'restart', 'scale', 'tty', 'pull_policy'),
    deploy: deploy && { ...deploy, ...without('replicas', 'restart_policy') },
    labels: { ...service.labels, ...berth.labels },
    ...(!network_mode && {
      networks: { ...networks, [laneNetwork]: { ...networks[laneNetwork], aliases } },
      extra_hosts: withHostAlias(hostEntries(extra_hosts), berth),
    }),
  };
}

/** For `start`, with which Compose 2 and later would also start, or run again, every service that these keys name. */
export const WITHOUT_TIES = without('links', 'volumes_from', 'network_mode', 'ipc', 'pid', 'uts', 'cgroup');

/** What is external is the user's: it gets no label, and so is never removed. */
function ownCopies(shared: Shared = {}, { labels }: Berth): Shared {
  return Object.fromEntries(
    Object.entries(shared).map(([key, entry]) => [
      key,
      entry?.external ? entry : { ...entry, name: undefined, labels: { ...entry?.labels, ...labels } },
    ]),
  );
}
