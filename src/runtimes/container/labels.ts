import { ownerMark } from '../janitor/owner.ts';

export const LANE_LABEL = 'coldframe.lane';
export const OWNER_LABEL = 'coldframe.owner';
/** On a built image, which outlives its run: the cache folder of the project that built it. */
export const CACHE_LABEL = 'coldframe.cache';

export function laneLabels(laneId: string): Record<string, string> {
  return { [LANE_LABEL]: laneId, [OWNER_LABEL]: ownerMark() };
}
