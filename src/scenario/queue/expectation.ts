import { ColdframeError } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';
import { compare, compilePattern, literal, objectPattern, type Pattern, type Scope } from '../../match/index.ts';
import type { Value } from '../../values/value.ts';
import type { Wait } from '../claim.ts';
import type { QueueMessage } from './message.ts';

const OPTIONS = ['within', 'for', 'key', 'headers'];

/** How long to wait, and what to expect beside the body. Strings may hold placeholders. */
export interface MessageWait extends Wait {
  readonly key?: string | Pattern;
  readonly headers?: Readonly<Record<string, string | Pattern>>;
}

/** What a claim asks of a message. */
export interface Expectation {
  /** Undefined when any message will do. */
  readonly pattern: Pattern | undefined;
  /** What to compare the pattern with. */
  view(message: QueueMessage): Value;
}

export function timesOf({ key: _key, headers: _headers, ...times }: MessageWait): Wait {
  return times;
}

/** `expectNoMessage(topic, { within: 500 })` would look for a body with that key, and always hold. */
function isWait(matching: unknown): boolean {
  const entries = typeof matching === 'object' && matching !== null ? Object.entries(matching) : [];
  return (
    entries.length > 0 && entries.every(([name, value]) => /^(within|for)$/.test(name) && typeof value === 'number')
  );
}

export function expectationOf(
  matching: unknown,
  wait: MessageWait,
  scope: Scope,
  adapt: (body: Pattern) => Pattern,
): Expectation {
  const unknown = Object.keys(wait).find((name) => !OPTIONS.includes(name));
  if (unknown) throw new ColdframeError(`A claim on messages has no option "${unknown}". ${suggest(unknown, OPTIONS)}`);
  if (isWait(matching)) {
    throw new ColdframeError(
      'The wait stands where the expected body belongs. Put undefined before it, or wrap a real body in literal().',
    );
  }
  const { key, headers = {} } = wait;
  const body = bodyExpectation(matching, scope, adapt);
  const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
  const parts: [string, Pattern][] = [];
  if (key !== undefined) parts.push(['key', compilePattern(key, scope)]);
  if (named.length > 0) parts.push(['headers', compilePattern(Object.fromEntries(named), scope)]);
  if (parts.length === 0) return body;
  if (body.pattern) parts.push(['body', body.pattern]);
  return {
    pattern: objectPattern(parts),
    view: (message) => ({
      ...(message.key === undefined ? {} : { key: message.key }),
      headers: message.headers,
      body: body.view(message),
    }),
  };
}

function bodyExpectation(matching: unknown, scope: Scope, adapt: (body: Pattern) => Pattern): Expectation {
  if (matching === undefined) return { pattern: undefined, view: ({ body }) => body };
  if (matching instanceof Uint8Array) return { pattern: literal(hex(matching)), view: ({ bytes }) => hex(bytes) };
  const pattern = adapt(compilePattern(matching, scope));
  const wantsText = pattern.kind === 'text' || (pattern.kind === 'literal' && typeof pattern.value === 'string');
  // Text that happens to be JSON, such as 42, is still that text.
  const view = ({ body, text }: QueueMessage): Value =>
    wantsText && text !== undefined && !compare(body, pattern, 'matches').ok ? text : body;
  return { pattern, view };
}

function hex(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString('hex')}`;
}
