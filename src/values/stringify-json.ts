import { ColdframeError } from '../errors/coldframe-error.ts';
import { ExactNumber } from './value.ts';

interface OpenContainer {
  readonly source: object;
  readonly members: Iterator<[key: string | number, member: unknown]>;
  readonly closer: string;
  isEmpty: boolean;
}

/** Also takes what users' code holds: bigint, Date, undefined members. */
export function stringifyJson(value: unknown, indentation = 0): string {
  let text = '';
  for (const piece of jsonPieces(value, indentation)) text += piece;
  return text;
}

/** JSON text bit by bit, so that a display can stop early. Keeps its own stack, so that any depth is written. */
export function* jsonPieces(value: unknown, indentation = 0): Generator<string> {
  const stack: OpenContainer[] = [];
  const ancestors = new Set<object>();
  const newLine = (): string => (indentation > 0 ? `\n${' '.repeat(indentation * stack.length)}` : '');
  const begin = (source: unknown): string => {
    if (typeof source === 'bigint' || source instanceof ExactNumber) return source.toString();
    if (typeof source !== 'object' || source === null) return JSON.stringify(source) ?? 'null';
    if (ancestors.has(source)) throw new ColdframeError('A value that contains itself cannot be written as JSON.');
    ancestors.add(source);
    const isArray = Array.isArray(source);
    const members = isArray ? source.entries() : Object.entries(source).values();
    stack.push({ source, members, closer: isArray ? ']' : '}', isEmpty: true });
    return isArray ? '[' : '{';
  };

  yield begin(ownJson(value));
  for (let open = stack.at(-1); open; open = stack.at(-1)) {
    const next = open.members.next();
    if (next.done) {
      stack.pop();
      ancestors.delete(open.source);
      yield (open.isEmpty ? '' : newLine()) + open.closer;
      continue;
    }
    const [key, member] = [next.value[0], ownJson(next.value[1])];
    if (typeof key === 'string' && ['undefined', 'function', 'symbol'].includes(typeof member)) continue;
    const label = typeof key === 'string' ? JSON.stringify(key) + (indentation > 0 ? ': ' : ':') : '';
    const lead = (open.isEmpty ? '' : ',') + newLine() + label;
    open.isEmpty = false;
    yield lead + begin(member);
  }
}

/** What a Date, a URL or the like says of itself in JSON. Any other value stays as it is. */
export function ownJson(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof ExactNumber) return value;
  return 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value;
}
