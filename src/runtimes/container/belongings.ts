import { setTimeout as pause } from 'node:timers/promises';
import { attemptInTurn, attemptTogether } from '../../errors/attempt-all.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { type Engine, engineReason, unlessStatus } from './engine/engine.ts';
import { LANE_LABEL, OWNER_LABEL } from './labels.ts';

/** In the order of removal: each may be in use by the one before. */
const KINDS = ['container', 'network', 'volume'] as const;
const REMOVAL_TRIES = 20;

/** Something on an engine that a lane made. */
export interface Belonging {
  readonly kind: (typeof KINDS)[number];
  readonly id: string;
  readonly name: string;
  readonly lane: string;
  readonly owner: string;
}

/** Those of one lane, or of all. */
export async function listBelongings({ docker }: Engine, laneId?: string): Promise<Belonging[]> {
  const filters = { label: [laneId ? `${LANE_LABEL}=${laneId}` : LANE_LABEL] };
  const [containers, networks, { Volumes }] = await Promise.all([
    docker.listContainers({ all: true, filters }),
    docker.listNetworks({ filters }),
    docker.listVolumes({ filters }),
  ]);
  const marks = (labels?: Record<string, string>): Pick<Belonging, 'lane' | 'owner'> => ({
    lane: labels?.[LANE_LABEL] ?? '',
    owner: labels?.[OWNER_LABEL] ?? '',
  });
  return [
    ...containers.map(
      ({ Id, Names, Labels }): Belonging => ({
        kind: 'container',
        id: Id,
        name: Names?.[0]?.slice(1) ?? Id,
        ...marks(Labels),
      }),
    ),
    ...networks.map(({ Id, Name, Labels }): Belonging => ({ kind: 'network', id: Id, name: Name, ...marks(Labels) })),
    ...(Volumes ?? []).map(
      ({ Name, Labels }): Belonging => ({ kind: 'volume', id: Name, name: Name, ...marks(Labels) }),
    ),
  ];
}

export function removeBelongings(engine: Engine, belongings: readonly Belonging[]): Promise<void> {
  const removeAll = (kind: Belonging['kind']): Promise<void> =>
    attemptTogether(belongings.filter((one) => one.kind === kind).map((one) => () => removeBelonging(engine, one)));
  return attemptInTurn(KINDS.map((kind) => () => removeAll(kind)));
}

export async function removeBelonging(engine: Engine, one: Pick<Belonging, 'kind' | 'id' | 'name'>): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await unlessStatus([404], removeOnce(engine, one));
    } catch (error) {
      // A conflict is mostly a removal that is under way, of this or of what uses it.
      if ((error as { statusCode?: number }).statusCode !== 409 || tries === REMOVAL_TRIES) {
        throw new ColdframeError(`Could not remove the ${one.kind} ${one.name}: ${engineReason(error)}`);
      }
      await pause(250);
    }
  }
}

async function removeOnce({ docker }: Engine, { kind, id }: Pick<Belonging, 'kind' | 'id'>): Promise<void> {
  if (kind === 'container') await docker.getContainer(id).remove({ force: true, v: true });
  else if (kind === 'volume') await docker.getVolume(id).remove();
  else {
    // A tester that is itself a container has joined it.
    const network = docker.getNetwork(id);
    for (const Container of Object.keys((await network.inspect()).Containers ?? {})) {
      await unlessStatus([404], network.disconnect({ Container, Force: true }));
    }
    await network.remove();
  }
}
