import type { Behaviour, SimulatedClient } from '../actions/behaviour.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { seededRandom } from '../random/seeded-random.ts';

interface Weighted {
  readonly weight?: number;
}

/** Undefined when there is nothing to pick from. `draw` is from 0 up to 1. */
export function pickByWeight<T extends Weighted>(items: readonly T[], draw: number): T | undefined {
  let left = draw * items.reduce((sum, { weight = 1 }) => sum + weight, 0);
  for (const item of items) {
    left -= item.weight ?? 1;
    if (left < 0) return item;
  }
  return items.at(-1);
}

/**
 * Each client's behaviour, dealt and not drawn: a small simulation must not lack its drivers by chance. More clients
 * leave the first ones' as they were.
 */
export function deal(behaviours: readonly Behaviour[], clients: number): Behaviour[] {
  const hands = behaviours.map((behaviour) => ({ behaviour, dealt: 0 }));
  const load = ({ behaviour, dealt }: (typeof hands)[number]): number => dealt / (behaviour.weight ?? 1);
  return Array.from({ length: clients }, () => {
    const next = hands.reduce((least, hand) => (load(hand) < load(least) ? hand : least));
    next.dealt++;
    return next.behaviour;
  });
}

export function simulatedClient(seed: string, number: number, shared: (text: string) => string): SimulatedClient {
  const random = seededRandom(`${seed}:${number}:values`);
  const integer = (least: number, most: number): number => {
    if (Number.isInteger(least) && Number.isInteger(most) && least <= most)
      return least + Math.floor(random() * (most - least + 1));
    throw new ColdframeError(`integer(${least}, ${most}) needs two whole numbers, the least first.`);
  };
  const pick = <T>(items: readonly T[]): T => {
    if (items.length === 0) throw new ColdframeError('pick() needs at least one item.');
    return items[integer(0, items.length - 1)] as T;
  };
  return { number, integer, pick, shared };
}
