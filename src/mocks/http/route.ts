import { METHODS } from 'node:http';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';
import { bodyValue, textIfExpected } from '../../http/body-value.ts';
import type { EventData } from '../../journal/events.ts';
import {
  compare,
  compilePattern,
  objectPattern,
  type Pattern,
  parsePattern,
  type Scope,
  textPattern,
} from '../../match/index.ts';
import { joinTemplate, MaskedText, onlyPlaceholder, splitTemplate } from '../../match/template.ts';
import { parseForm } from '../../values/form.ts';
import type { Value, ValueObject } from '../../values/value.ts';

export type MockRequest = EventData<'http-request'>;

/** What a call must have, beside its method, path and query. Strings may hold placeholders. */
export interface CallFilter {
  /** Its body. */
  readonly matching?: unknown;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Which calls a stub answers, or a claim counts. */
export class Route {
  /** Reads like "POST /charges". */
  readonly title: string;
  /** For what `describe` gives. */
  readonly pattern: Pattern;
  /** Whether a call with this method and path may still differ, or give captures. */
  readonly hasDetails: boolean;
  readonly method: string;
  /** Its path, with some word in the place of each placeholder. */
  readonly sample: string;
  readonly #path: Pattern;
  readonly #query: Pattern;
  readonly #body: Pattern | undefined;

  constructor(written: string, { matching, headers = {} }: CallFilter, scope: Scope) {
    const [, method = '', target = ''] = written.match(/^(\S+) +((?:\/|\{\{).*)$/) ?? [];
    if (!target)
      throw new ColdframeError(`"${written}" is no route. Write a method and a path, such as POST /charges.`);
    if (!METHODS.includes(method))
      throw new ColdframeError(`"${method}" is no HTTP method. ${suggest(method, METHODS)}`);
    const [path, query] = splitTarget(target, scope);
    this.title = written;
    this.method = method;
    this.sample = splitTemplate(path)
      .map((part) => (typeof part === 'string' ? part : 'x'))
      .join('');
    this.#path = textPattern(path, scope, 'url');
    this.#query = parsePattern(query, 'form', scope);
    this.#body = matching === undefined ? undefined : compilePattern(matching, scope);
    const expectedHeaders = Object.entries(headers).map(
      ([name, text]) => [name.toLowerCase(), textPattern(text, scope)] as const,
    );
    this.pattern = objectPattern([
      ['path', this.#path],
      ['query', this.#query],
      ['headers', objectPattern(expectedHeaders)],
      ...(this.#body ? [['body', this.#body] as const] : []),
    ]);
    this.hasDetails = path.includes('{{') || query !== '' || expectedHeaders.length > 0 || this.#body !== undefined;
  }

  /** Whether the method and the path are right. */
  leadsTo(request: MockRequest): boolean {
    return request.method === this.method && this.reaches(partsOf(request).path);
  }

  reaches(path: string): boolean {
    return compare(path, this.#path, 'matches').ok;
  }

  fits(request: MockRequest): boolean {
    return this.leadsTo(request) && compare(this.describe(request), this.pattern, 'matches').ok;
  }

  describe(request: MockRequest): ValueObject {
    const { path, query } = partsOf(request);
    const body = (this.#body && textIfExpected(request.body, this.#body)) ?? bodyValue(request.body);
    return { path, query: this.#narrowed(query), ...(body !== undefined && { body }), headers: request.headers };
  }

  /** `?tag=a` is present in `?tag=a&tag=b`. */
  #narrowed(query: Record<string, string | string[]>): ValueObject {
    const narrow = (name: string, actual: string | string[]): Value => {
      const expected = this.#query.kind === 'object' ? this.#query.fields.get(name) : undefined;
      if (!expected || typeof actual === 'string') return actual;
      const wanted = expected.kind === 'array' ? expected.items : [expected];
      const found = wanted.flatMap((item) => actual.find((value) => compare(value, item, 'matches').ok) ?? []);
      if (found.length < wanted.length) return actual;
      return expected.kind === 'array' ? found : (found[0] ?? actual);
    };
    return Object.fromEntries(Object.entries(query).map(([name, actual]) => [name, narrow(name, actual)]));
  }
}

/** The path and query exactly as they came: a URL parser would resolve "/a/../b". */
export function targetOf({ url }: MockRequest): string {
  return url.replace(/^\w+:\/\/[^/]*/, '');
}

export function partsOf(request: MockRequest): { path: string; query: Record<string, string | string[]> } {
  const [path, query] = splitAtQuery(targetOf(request));
  return { path, query: parseForm(query) };
}

function splitTarget(target: string, scope: Scope): [path: string, query: string] {
  const lone = onlyPlaceholder(splitTemplate(target));
  const isVariable = lone !== undefined && !/\s/.test(lone) && scope.has(lone);
  // A variable that is the whole target may bring a query of its own.
  const masked = new MaskedText(isVariable ? String(scope.get(lone)).replaceAll('{{', '%7B%7B') : target);
  const unmask = (text: string): string =>
    joinTemplate(masked.split(text).map((part) => (typeof part === 'string' ? part.replaceAll('{{', '{{{{') : part)));
  const [path, query] = splitAtQuery(masked.text);
  return [unmask(path), unmask(query)];
}

function splitAtQuery(target: string): [path: string, query: string] {
  const at = target.search(/\?|$/);
  return [target.slice(0, at), target.slice(at + 1)];
}
