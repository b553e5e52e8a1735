import { randomUUID } from 'node:crypto';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { parseDuration } from '../time/duration.ts';
import { stringifyJson } from '../values/json.ts';
import type { Value } from '../values/value.ts';
import { EXPECTATION_KEYWORDS, type Expectation, parseExpectation } from './expectations.ts';
import { checkVariableName, type Scope } from './scope.ts';

/** An expectation as it was written. */
export interface Hole extends Expectation {
  readonly source: string;
  readonly capture?: string;
}

type Meaning = { readonly value: Value; readonly isFresh?: boolean; readonly capture?: string } | Hole;

const KEYWORDS = [...EXPECTATION_KEYWORDS, 'env', 'unique'];

function interpret(source: string, scope: Scope): Meaning {
  const [, body = source, capture] = /^(.*\S)\s+as\s+([^\s"]+)$/.exec(source) ?? [];
  if (capture !== undefined) checkVariableName(capture);
  const [, keyword = '', argument = ''] = /^(now(?=[+-]\s*\d)|\S*)\s*(.*)$/.exec(body) ?? [];
  const expectation = parseExpectation(keyword, argument, scope);
  if (expectation) return { ...expectation, source, capture };
  if (body === 'uuid') return { value: randomUUID(), isFresh: true, capture };
  if (keyword === 'now') return { value: timeFromNow(argument), isFresh: true, capture };
  if (keyword === 'env' && argument) return { value: scope.env(argument), capture };
  if (keyword === 'unique' && argument) return { value: scope.unique(argument), capture };
  if (KEYWORDS.includes(body) && !scope.has(body)) {
    throw new ColdframeError(`{{${source}}} is incomplete: "${body}" needs something after it.`);
  }
  if (!argument || keyword.includes('[')) return { value: scope.get(body), capture };
  const hint = suggest(keyword, KEYWORDS);
  throw new ColdframeError(`Unknown placeholder {{${source}}}. ${hint} For a literal "{{", write "{{{{".`);
}

function timeFromNow(offset: string): string {
  const [, sign, duration = '0 ms'] = /^([+-])(.*)$/.exec(offset) ?? [];
  const milliseconds = offset && !sign ? undefined : parseDuration(duration);
  const time = new Date(Date.now() + (sign === '-' ? -1 : 1) * (milliseconds ?? Number.NaN));
  if (!Number.isNaN(time.getTime())) return time.toISOString();
  throw new ColdframeError(`{{now ${offset}}} is not understood. Write it like {{now + 2 hours}} or {{now - 3 days}}.`);
}

/** What a placeholder stands for in something that is sent. */
export function valueToSend(source: string, scope: Scope): Value {
  if (source === 'null') return null;
  const meaning = interpret(source, scope);
  if (!('value' in meaning)) {
    throw new ColdframeError(
      `{{${source}}} is an expectation: it can be compared with a value, but it cannot be sent.`,
    );
  }
  if (meaning.capture !== undefined) scope.set(meaning.capture, meaning.value);
  return meaning.value;
}

/** What a placeholder stands for in something that is expected. */
export function valueOrHole(source: string, scope: Scope): { readonly value: Value } | Hole {
  const meaning = interpret(source, scope);
  if ('value' in meaning && meaning.isFresh) {
    const instead = source.startsWith('uuid') ? 'uuid' : 'timestamp';
    throw new ColdframeError(
      `{{${source}}} makes a new value, which nothing can equal. Did you mean {{any ${instead}}}?`,
    );
  }
  if (meaning.capture !== undefined && ('value' in meaning || meaning.test(undefined))) {
    throw new ColdframeError(
      `{{${source}}} has nothing to capture. Use an expectation: {{any as ${meaning.capture}}}.`,
    );
  }
  return meaning;
}

/** How a value reads inside longer text. */
export function asText(value: Value): string {
  return typeof value === 'string' ? value : stringifyJson(value);
}
