import { type Call, type Inventory, keyOf } from './calls.ts';
import type { Traffic } from './traffic.ts';

/** A number, a UUID or a long word with a digit in it. */
const IDENTIFIER = /(?<=\/)(\d+|(?=[^/]*\d)[\w-]{8,})(?=\/|$)/g;

/** Real traffic that no scenario covers. */
export interface Gap {
  /** Reads like "GET /rides/{id} 404". */
  readonly call: string;
  readonly count: number;
  /** Undefined when no contract, proto or list of topics has the call. */
  readonly resource?: string;
}

interface Identity extends Omit<Gap, 'count'> {
  readonly key: string;
}

/** The most used first. */
export function rankGaps(traffic: Traffic, exercised: readonly Call[], inventory: Inventory): Gap[] {
  const withAndWithoutStatus = exercised.flatMap((call) => [call, { ...call, status: undefined }]);
  const covered = new Set(withAndWithoutStatus.flatMap((call) => identities(call, inventory)).map(({ key }) => key));
  const gaps = new Map<string, Gap>();
  for (const { call, count } of traffic) {
    const candidates = identities(call, inventory);
    const [first] = candidates;
    if (!first || candidates.some(({ key }) => covered.has(key))) continue;
    const sum = count + (gaps.get(first.key)?.count ?? 0);
    gaps.set(first.key, { call: first.call, count: sum, resource: first.resource });
  }
  return [...gaps.values()].sort((one, other) => other.count - one.count || one.call.localeCompare(other.call));
}

/** What a call counts as: the catalogue's items if it has any, or else itself without the ids in its path. */
function identities(call: Call, inventory: Inventory): Identity[] {
  const status = 'status' in call && call.status ? ` ${call.status}` : '';
  const items = inventory.exercisedBy(call).filter(({ kind }) => kind !== 'statuses');
  if (items.length > 0) {
    return items.map((item) => ({ key: keyOf(item) + status, call: item.name + status, resource: item.resource }));
  }
  const name = 'name' in call ? call.name : `${call.method} ${call.path.replace(IDENTIFIER, '{id}')}${status}`;
  return [{ key: name, call: name }];
}
