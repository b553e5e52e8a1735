import { indent } from '../../errors/coldframe-error.ts';
import { nearest } from '../../errors/nearest.ts';
import { compare, formatDifferences } from '../../match/index.ts';
import type { StubBook } from '../stub-book.ts';
import type { MswHandler } from './handlers.ts';
import { type MockRequest, partsOf, type Route } from './route.ts';

export interface Reply {
  readonly status: number;
  /** Names are lower case, and may repeat. */
  readonly headers: [name: string, value: string][];
  readonly body: Uint8Array | AsyncIterable<Uint8Array>;
  /** The `seq` of the step that set it, if one did. */
  readonly stubbedBy?: number;
}

export interface Stub {
  readonly route: Route;
  readonly reply: Reply | 'drop';
  /** In milliseconds. */
  readonly delay: number;
}

/** For a call that nothing answers: what came closest, and why that did not answer. */
export function describeNearest(call: MockRequest, book: StubBook<Stub>, handlers: readonly MswHandler[]): string {
  const stubs = book.list();
  const [closest] = stubs
    .filter(({ stub }) => stub.route.leadsTo(call))
    .map(({ stub: { route } }) => ({ route, comparison: compare(route.describe(call), route.pattern, 'matches') }))
    .sort((one, other) => one.comparison.differences.length - other.comparison.differences.length);
  if (closest) {
    const { route, comparison } = closest;
    return `The nearest stub, ${route.title}, ${comparison.ok ? 'is used up.' : `differs:\n${indent(formatDifferences(comparison))}`}`;
  }
  const titles = stubs.map(({ stub }) => stub.route.title);
  const best = nearest(`${call.method} ${partsOf(call).path}`, [...titles, ...handlers.map(({ info }) => info.header)]);
  if (best === undefined) return 'It has no stubs and no handlers.';
  return `The nearest ${titles.includes(best) ? 'stub' : 'handler'} is ${best}.`;
}
