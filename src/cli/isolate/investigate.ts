import { seededRandom } from '../../random/seeded-random.ts';

/** Runs these scenarios in this order on one new lane, and tells for each whether it passed. */
export type RunSequence = (ids: readonly string[]) => Promise<ReadonlyMap<string, boolean>>;

export interface Effort {
  /** How often each scenario runs alone. */
  readonly repeat: number;
  /** How many seeded orders are tried, beside the written one and its reverse. */
  readonly orders: number;
  readonly seed: string;
}

export type Finding =
  | { readonly kind: 'flaky' | 'failing'; readonly id: string }
  /** It fails after `others` and passes alone (polluted), or the other way round (dependent). */
  | { readonly kind: 'polluted' | 'dependent'; readonly id: string; readonly others: readonly string[] };

/** How many more times a suspect and its culprits must behave alike, so that chance is not taken for a cause. */
const CONFIRMATIONS = 3;

export async function investigate(ids: readonly string[], effort: Effort, run: RunSequence): Promise<Finding[]> {
  const trials: { order: readonly string[]; passed: ReadonlyMap<string, boolean> }[] = [];
  for (const order of ordersOf(ids, effort)) trials.push({ order, passed: await run(order) });

  const findings: Finding[] = [];
  for (const id of ids) {
    const passesAfter = async (others: readonly string[]): Promise<boolean> =>
      (await run([...others, id])).get(id) === true;
    const always = async (others: readonly string[], outcome: boolean, times: number): Promise<boolean> => {
      for (let time = 0; time < times; time++) if ((await passesAfter(others)) !== outcome) return false;
      return true;
    };
    const alone = await passesAfter([]);
    // The earliest place at which it behaved otherwise leaves the fewest scenarios to search.
    const [before] = trials
      .filter(({ passed }) => passed.get(id) !== alone)
      .map(({ order }) => order.slice(0, order.indexOf(id)))
      .sort((a, b) => a.length - b.length);

    if (!(await always([], alone, effort.repeat - 1 + (before ? CONFIRMATIONS : 0))))
      findings.push({ kind: 'flaky', id });
    else if (before) {
      const others = await narrow(before, async (fewer) => (await passesAfter(fewer)) !== alone);
      const isCause = others.length > 0 && (await always(others, !alone, CONFIRMATIONS));
      findings.push(isCause ? { kind: alone ? 'polluted' : 'dependent', id, others } : { kind: 'flaky', id });
    } else if (!alone) findings.push({ kind: 'failing', id });
  }
  return findings;
}

/** The written order and its reverse put every scenario after every other once. */
function ordersOf(ids: readonly string[], { orders, seed }: Effort): (readonly string[])[] {
  if (ids.length < 2) return [];
  const random = seededRandom(seed);
  const shuffle = (): string[] =>
    ids
      .map((id) => ({ id, rank: random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ id }) => id);
  const all = [ids, ids.toReversed(), ...Array.from({ length: orders }, shuffle)];
  return [...new Map(all.map((order) => [order.join('\n'), order])).values()];
}

/** Drops ever smaller pieces for as long as the effect stays, which also finds two that only pollute together. */
async function narrow(
  suspects: readonly string[],
  hasEffect: (fewer: string[]) => Promise<boolean>,
): Promise<readonly string[]> {
  let left = suspects;
  for (let size = Math.ceil(left.length / 2); left.length > 1; size = Math.ceil(Math.min(size, left.length) / 2)) {
    for (let at = 0; at < left.length && size < left.length; ) {
      const fewer = left.toSpliced(at, size);
      if (await hasEffect(fewer)) left = fewer;
      else at += size;
    }
    if (size === 1) break;
  }
  return left;
}
