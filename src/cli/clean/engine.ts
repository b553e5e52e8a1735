import { messageOf } from '../../errors/coldframe-error.ts';
import { hasContainers } from '../../lane/site.ts';
import { listBelongings, removeBelonging } from '../../runtimes/container/belongings.ts';
import { type Engine, findEngine, unlessStatus } from '../../runtimes/container/engine/engine.ts';
import { CACHE_LABEL } from '../../runtimes/container/labels.ts';
import { fateOf } from '../../runtimes/janitor/owner.ts';
import type { Finder, Leftover, Search } from './leftover.ts';

/** Containers, networks and volumes, which include those of Compose projects. */
export const findOnEngine: Finder = async (search, found) => {
  const engine = await engineIfAny(search);
  if (!engine) return;
  try {
    for (const belonging of await listBelongings(engine)) {
      const { kind, name, lane, owner } = belonging;
      const fate = fateOf(owner);
      if (fate === 'dead' || (fate === 'unknown' && lane === search.lane)) {
        await found({ what: `${kind} ${name}`, remove: () => removeBelonging(engine, belonging) });
      } else if (fate === 'alive') search.note(`Left lane ${lane} alone: its run is alive.`);
      else search.note(`Left lane ${lane} alone: it was started elsewhere. If its run is dead, add --lane ${lane}.`);
    }
    if (search.cacheDirectory) for (const image of await builtImages(engine, search.cacheDirectory)) await found(image);
  } finally {
    engine.close();
  }
};

async function engineIfAny({ variables, config, note }: Search): Promise<Engine | undefined> {
  try {
    return await findEngine(variables);
  } catch (error) {
    if (config && hasContainers(config)) throw error;
    note(`Looked for no containers: ${messageOf(error).replace(/ Tried:.*/s, '')}`);
    return undefined;
  }
}

/** Not those that the user gave a name, or built on top of ours. */
async function builtImages({ docker }: Engine, cacheDirectory: string): Promise<Leftover[]> {
  const images = await docker.listImages({ filters: { label: [`${CACHE_LABEL}=${cacheDirectory}`] } });
  return images
    .flatMap(({ Id, RepoTags }) => {
      const tags = (RepoTags ?? []).filter((tag) => tag !== '<none>:<none>');
      return tags.length > 0 ? tags.filter((tag) => /^(localhost\/)?coldframe\//.test(tag)) : [Id];
    })
    .map((name) => ({ what: `image ${name}`, remove: () => unlessStatus([404], docker.getImage(name).remove()) }));
}
