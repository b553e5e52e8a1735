import { z } from 'zod';
import { oneOrMany } from './fields.ts';
import { childOf, emptyMap, type MapTree, overlaid, type Tree, treeAt } from './tree.ts';

/** The top-level `compose`, less its `services`, which become ordinary ones. */
export const compose = z.strictObject({
  files: oneOrMany(z.string()).describe('The Compose files, later ones over earlier ones.'),
  profiles: oneOrMany(z.string()).optional().describe('Profiles whose services run too.'),
  services: z
    .union([z.array(z.string()), z.record(z.string(), z.looseObject({}).nullable())])
    .optional()
    .describe('The services to run: a list of names, or a map from names to service keys.'),
});

/** Service keys that follow from the Compose files, by the service's name here. */
export type ImpliedServices = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

/** Moves `compose.services` to `services`, so that references, steps and resets treat them as any other. */
export function withComposeServices(root: MapTree, implied: ImpliedServices, problems: string[]): MapTree {
  const project = root.entries.get('compose');
  const written = root.entries.get('services');
  if (project?.kind !== 'map' || (written && written.kind !== 'map' && childOf(written, 0))) return root;
  const services = new Map(written?.kind === 'map' ? written.entries : []);
  const listed = listedServices(treeAt(project, ['services']));
  for (const [name, keys] of listed ?? []) {
    const rival = services.get(name);
    if (rival)
      problems.push(
        `${keys.place}: compose.services.${name} has the same name as services.${name} (${rival.place}). Rename one of them.`,
      );
    else services.set(name, overlaid(treeOf({ compose: name }, keys.place), keys));
  }
  for (const [name, keys] of Object.entries(implied)) {
    const own = services.get(name);
    services.set(name, overlaid(own, treeOf(keys, own?.place ?? project.place) as MapTree));
  }
  // A list that cannot be read stays where it is, for the schema to refuse.
  const rest = new Map([...project.entries].filter(([key]) => key !== 'services' || !listed));
  const entries = new Map(root.entries)
    .set('compose', { ...project, entries: rest })
    .set('services', { ...emptyMap(written?.place ?? project.place), entries: services });
  return { ...root, entries };
}

function listedServices(tree: Tree | undefined): [name: string, keys: MapTree][] | undefined {
  const listed: [string, MapTree][] = [];
  if (tree?.kind === 'scalar') return undefined;
  for (const item of tree?.kind === 'list' ? tree.items : []) {
    if (item.kind !== 'scalar') return undefined;
    listed.push([item.spelling, emptyMap(item.place)]);
  }
  for (const [name, keys] of tree?.kind === 'map' ? tree.entries : []) {
    if (keys.kind === 'list' || (keys.kind === 'scalar' && keys.value !== null)) return undefined;
    listed.push([name, keys.kind === 'map' ? keys : emptyMap(keys.place)]);
  }
  return listed;
}

function treeOf(value: unknown, place: string): Tree {
  if (Array.isArray(value)) return { kind: 'list', place, items: value.map((item) => treeOf(item, place)) };
  if (typeof value !== 'object' || value === null)
    return { kind: 'scalar', place, value: String(value), spelling: String(value) };
  return {
    kind: 'map',
    place,
    entries: new Map(Object.entries(value).map(([key, child]) => [key, treeOf(child, place)])),
  };
}
