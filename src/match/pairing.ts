type Candidates = readonly number[];

/**
 * A maximum bipartite matching: gives as many patterns as possible an element of their own.
 * Returns the element of each pattern that got one. Patterns may share a list of candidates, which is then scanned once.
 */
export function pairUp(
  candidates: readonly Candidates[],
  fits: (pattern: number, element: number) => boolean,
): ReadonlyMap<number, number> {
  const elementOf = new Map<number, number>();
  const patternOf = new Map<number, number>();
  const pair = (pattern: number, element: number): void => {
    elementOf.set(pattern, element);
    patternOf.set(element, pattern);
  };

  // First come, first served settles nearly every real case.
  const firstFree = new Map<Candidates, number>();
  for (const [pattern, list] of candidates.entries()) {
    let at = firstFree.get(list) ?? 0;
    while (patternOf.has(list[at] ?? -1)) at++;
    firstFree.set(list, at);
    for (let element = list[at]; element !== undefined; element = list[++at]) {
      if (patternOf.has(element) || !fits(pattern, element)) continue;
      pair(pattern, element);
      break;
    }
  }

  // What a failed search reached stays a dead end until the pairs change, so both maps outlive it.
  const reachedFrom = new Map<number, number>();
  const unreached = new Map<Candidates, Candidates>();
  const findFreeElement = (start: number): number | undefined => {
    const queue = [start];
    for (const pattern of queue) {
      const list = candidates[pattern] ?? [];
      const misfits: number[] = [];
      for (const element of unreached.get(list) ?? list) {
        if (reachedFrom.has(element)) continue;
        if (!fits(pattern, element)) {
          misfits.push(element);
          continue;
        }
        reachedFrom.set(element, pattern);
        const owner = patternOf.get(element);
        if (owner === undefined) return element;
        queue.push(owner);
      }
      unreached.set(list, misfits);
    }
    return undefined;
  };

  // A pattern left without an element gets one if a chain of others can each move on to another.
  for (const start of candidates.keys()) {
    let element = elementOf.has(start) ? undefined : findFreeElement(start);
    if (element === undefined) continue;
    while (element !== undefined) {
      const pattern: number = reachedFrom.get(element) ?? start;
      const vacated = elementOf.get(pattern);
      pair(pattern, element);
      element = vacated;
    }
    reachedFrom.clear();
    unreached.clear();
  }
  return elementOf;
}
