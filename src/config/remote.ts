import { withComposeServices } from './compose-keys.ts';
import type { Config, Variables } from './config.ts';
import { containerKeys } from './container-keys.ts';
import { SECTIONS } from './declarations.ts';
import { expandTree } from './expand-tree.ts';
import { flag } from './fields.ts';
import { type MapTree, overlaid, type Tree, toPlain, withKeys } from './tree.ts';

const PORT_KEYS = ['ports', 'port'];
/** Those that mean something only for a service that Coldframe starts. */
export const START_KEYS: readonly string[] = [
  'command',
  'entrypoint',
  ...PORT_KEYS,
  'prepare',
  'working_dir',
  'environment',
  'env_file',
  'stop_signal',
  'stop_grace_period',
  ...Object.keys(containerKeys),
];
const CONTROL_KEYS = [...START_KEYS, 'stateful', 'reset', 'depends_on', 'autostart', 'faults', 'ignore_logs'];
/** A remote service may have these too, but not those of the local one. */
const PER_PLACE_KEYS = ['ready', 'tls'];

export function isRemote(root: MapTree, variables: Variables): boolean {
  const written = root.entries.get('remote');
  const expanded = written && expandTree(written, [], { variables, resources: [], problems: [] });
  return flag.safeParse(expanded && toPlain(expanded)).data === true;
}

/** Reads like `the remote environment "staging"`. Undefined for any other. */
export function remoteTitle({ settings, environment }: Config): string | undefined {
  if (!settings.remote) return undefined;
  return environment ? `the remote environment "${environment}"` : 'a remote environment';
}

/**
 * Sets aside all that is about starting and resetting. It does so before variables are expanded, so those that only a
 * local lane needs may be unset, and no kind ever learns the address of a database or broker.
 */
export function remoteTree(base: MapTree, overlay: MapTree | undefined, variables: Variables): MapTree {
  const whole = withComposeServices(base, {}, []);
  const own = isRemote(base, variables)
    ? whole
    : withEntries(whole, 'services', (key) => !PER_PLACE_KEYS.includes(key));
  const root = withKeys(overlay ? overlaid(own, overlay) : own, (key) => key !== 'compose');
  return SECTIONS.reduce(
    (tree, section) => withEntries(tree, section, section === 'services' ? isForCalling : (key) => key === 'type'),
    root,
  );
}

/** A service that is not there keeps its ports' names, so that a step that names no service still means the same one. */
function isForCalling(key: string, service: MapTree): boolean {
  return !CONTROL_KEYS.includes(key) || (PORT_KEYS.includes(key) && !service.entries.has('url'));
}

function withEntries(root: MapTree, section: string, keep: (key: string, entry: MapTree) => boolean): MapTree {
  const map = root.entries.get(section);
  if (map?.kind !== 'map') return root;
  const narrow = (entry: Tree): Tree => (entry.kind === 'map' ? withKeys(entry, (key) => keep(key, entry)) : entry);
  const entries = new Map([...map.entries].map(([name, entry]) => [name, narrow(entry)]));
  return { ...root, entries: new Map(root.entries).set(section, { ...map, entries }) };
}
