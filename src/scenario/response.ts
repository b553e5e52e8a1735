import { AssertionError } from 'chai';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import type { HeaderMap } from '../journal/events.ts';
import {
  assertMatch,
  compare,
  compilePattern,
  explainMissingPath,
  lacksParent,
  type Mode,
  type Pattern,
  type Scope,
  selectPath,
  showValue,
  textPattern,
} from '../match/index.ts';
import type { Value } from '../values/value.ts';
import { checkOptions } from './check-options.ts';

/** What came back from an HTTP request, a gRPC call or a query. `the response …` steps work on any of them. */
export abstract class Response {
  /** Reads like "The response to GET /rides". */
  abstract readonly title: string;
  /** A number for HTTP, a name such as NOT_FOUND for gRPC. */
  abstract readonly status: number | string | undefined;
  abstract readonly headers: HeaderMap;
  /** JSON as data, and anything else as text. Undefined when there is none. */
  abstract readonly body: Value | undefined;
  protected readonly variables: Scope;

  constructor(variables: Scope) {
    this.variables = variables;
  }

  /** The part of the body at a path such as `$.items[0].id`. Fails when nothing is there. `T` is your own word for it. */
  at<T = Value>(path: string): T {
    const value = selectPath(this.body, this.adaptPath(path));
    if (value === undefined) throw this.#nothingAt(path);
    return value as T;
  }

  expectStatus(expected: number | string): this {
    if (this.status === this.readStatus(expected)) return this;
    throw new AssertionError(`${this.title} has the status ${this.status}, not ${expected}.${this.evidence()}`);
  }

  /** Text may hold placeholders. `{{absent}}` expects no such header. */
  expectHeader(name: string, expected: string | Pattern): this {
    const pattern = typeof expected === 'string' ? textPattern(expected, this.variables) : expected;
    const key = name.toLowerCase();
    const actual = Object.hasOwn(this.headers, key) ? this.headers[key] : undefined;
    if (actual === undefined && !compare(undefined, pattern, 'matches').ok) {
      throw new AssertionError(`${this.title} has no header "${name}". ${suggest(key, Object.keys(this.headers))}`);
    }
    // Each Set-Cookie is a header of its own, and any of them may be the one that is meant.
    const fitting = actual?.split('\n').find((line) => compare(line, pattern, 'matches').ok);
    assertMatch(fitting ?? actual, 'matches', pattern, this.variables, `${this.title}: its header "${name}"`);
    return this;
  }

  /** Strings in `expected` may hold placeholders. */
  expect(mode: Mode, expected: unknown, options: { readonly at?: string } = {}): this {
    checkOptions(options, ['at']);
    const { at = '$' } = options;
    const pattern = this.adaptPattern(compilePattern(expected, this.variables), at, mode);
    const path = this.adaptPath(at);
    const actual = selectPath(this.body, path);
    // {{absent}} is about the last step alone, or it would hold under any misspelt parent.
    if (actual === undefined && (lacksParent(this.body, path) || !compare(undefined, pattern, mode).ok)) {
      throw this.#nothingAt(at);
    }
    const status = this.status === undefined ? '' : ` (${this.status})`;
    assertMatch(actual, mode, pattern, this.variables, `${this.title}${status}${at === '$' ? '' : `, at ${at},`}`);
    return this;
  }

  /** The status as `status` would spell it. Throws for one that this protocol does not have. */
  protected readStatus(_written: number | string): number | string {
    throw new ColdframeError(`${this.title} has no status.`);
  }

  /** For protocols with a schema, in which a name or a value has more than one spelling. */
  protected adaptPattern(pattern: Pattern, _at: string, _mode: Mode): Pattern {
    return pattern;
  }

  protected adaptPath(path: string): string {
    return path;
  }

  /** What helps to understand a wrong status or a missing part. Starts with a line break. */
  protected evidence(): string {
    return this.body === undefined ? '' : `\nIts body: ${showValue(this.body)}`;
  }

  #nothingAt(path: string): Error {
    const status = this.status === undefined ? '' : ` (${this.status})`;
    const problem =
      this.body === undefined
        ? 'has no body.'
        : `has nothing at ${path}. ${explainMissingPath(this.body, this.adaptPath(path))}`;
    return new AssertionError(`${this.title}${status} ${problem}${this.evidence()}`);
  }
}
