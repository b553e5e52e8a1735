import { type Timings, timingKey } from './timings.ts';

interface Item {
  readonly id: string;
  readonly uri: string;
  readonly name: string;
}

/**
 * Each shard's ids: the longest scenario goes to the emptiest shard, and so on.
 * Every shard works this out alone, so it must not depend on the order given or on the locale.
 */
export function balance(items: readonly Item[], total: number, timings: Timings): Set<string>[] {
  const known = items.flatMap((item) => timings.get(timingKey(item)) ?? []).sort((left, right) => left - right);
  const typical = known[known.length >> 1] ?? 1;
  const weighed = items
    .map((item) => ({ id: item.id, weight: Math.max(1, timings.get(timingKey(item)) ?? typical) }))
    .sort((left, right) => right.weight - left.weight || (left.id < right.id ? -1 : 1));
  const shards = Array.from({ length: total }, () => ({ load: 0, ids: new Set<string>() }));
  for (const { id, weight } of weighed) {
    const emptiest = shards.reduce((best, shard) => (shard.load < best.load ? shard : best));
    emptiest.load += weight;
    emptiest.ids.add(id);
  }
  return shards.map(({ ids }) => ids);
}
