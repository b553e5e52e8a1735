import { compilePattern, objectPattern, type Pattern } from '../../match/index.ts';
import type { GrpcMockServer } from '../../mocks/grpc/kind.ts';
import { RequestFilter } from '../../mocks/grpc/request-filter.ts';
import type { GrpcAnswer } from '../../mocks/grpc/stub.ts';
import type { ProtoMethod } from '../../proto/index.ts';
import { checkOptions, checkStubTurns } from '../check-options.ts';
import { Refutation, type Wait } from '../claim.ts';
import { doubtsOf } from '../doubts.ts';
import { expectOccurrences } from '../occurrences.ts';
import type { Scenario } from '../scenario.ts';
import { callsTo, type GrpcCall, type LoggedCall } from './calls.ts';

const FILTER_KEYS = ['matching', 'metadata'];
const REPLY_KEYS = [
  'body',
  'status',
  'statusMessage',
  'statusDetails',
  'metadata',
  'trailers',
  'delay',
  'when',
  'times',
];

/** Strings in both may hold placeholders. */
export interface GrpcCallFilter {
  /** For a stream: an array for all its messages, or one message that must be among them. */
  readonly matching?: unknown;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

export interface GrpcReply extends GrpcAnswer {
  /** Only calls with such a request or such metadata. */
  readonly when?: GrpcCallFilter;
  /** How many calls it answers. Default: all. */
  readonly times?: number;
}

/** Stubs and observes one gRPC mock. Its stubs last for the scenario. */
export class GrpcMock {
  readonly #scenario: Scenario;
  readonly #mock: GrpcMockServer;

  /** @internal */
  constructor(scenario: Scenario, name: string | undefined) {
    this.#scenario = scenario;
    this.#mock = scenario.registry.pick<GrpcMockServer>({
      name,
      section: 'mocks',
      noun: 'gRPC mock',
      fits: ({ type }) => type === 'grpc',
    }).resource;
  }

  /** Stubs with `times` answer first, in the order given; then the newest without; then the handlers. */
  answer(method: string, reply: GrpcReply = {}): this {
    checkOptions(reply, REPLY_KEYS);
    const { times, delay = 0, when = {} } = reply;
    checkOptions(when, FILTER_KEYS);
    checkStubTurns(times, delay);
    // This throws once the scenario has ended, when a stub would reach the next one.
    void this.#scenario.journal;
    const found = this.#mock.method(method);
    const use = this.#mock.stub(found, reply, this.#filter(found, when), times);
    const { name: title } = found;
    doubtsOf(this.#scenario).watchStub({ mock: this.#mock.name, title, target: title, isCounted: !!times, use });
    return this;
  }

  /** Those of this scenario so far, in order. */
  get calls(): GrpcCall[] {
    return callsTo(this.#mock.name, this.#scenario.events).map(({ call }) => call);
  }

  /** Without `times`, at least one. Returns those that match. */
  async expectCall(
    method: string,
    options: GrpcCallFilter & { readonly times?: number } = {},
    wait: Wait = {},
  ): Promise<GrpcCall[]> {
    checkOptions(options, [...FILTER_KEYS, 'times']);
    const found = this.#mock.method(method);
    const filter = this.#filter(found, options);
    if (options.times === 0) doubtsOf(this.#scenario).ruleOut(this.#mock.name, found.name);
    const calls = await expectOccurrences(
      this.#scenario,
      {
        expectation: `"${this.#mock.name}" to receive ${found.name}`,
        pattern: filter.pattern,
        times: options.times,
        hasCheckedFields: true,
        candidates: () =>
          this.calls
            .filter((call) => call.method === found.name)
            .map((item) => ({ item, value: filter.subject(item.request, item.metadata) })),
        context: () => {
          const others = new Set(this.calls.map((call) => call.method));
          return others.size === 0 ? 'It received no call at all.' : `It received: ${[...others].join(', ')}.`;
        },
      },
      wait,
    );
    if (filter.wantsWholeStream && options.times === undefined) await this.#expectNoMoreMessages(found, filter);
    return calls;
  }

  async expectNoCall(method: string, filter: GrpcCallFilter = {}, wait: Wait = {}): Promise<void> {
    checkOptions(filter, FILTER_KEYS);
    await this.expectCall(method, { ...filter, times: 0 }, wait);
  }

  /** While a stream is open, one more message can overturn a claim on all of them. */
  async #expectNoMoreMessages(method: ProtoMethod, filter: RequestFilter): Promise<void> {
    const matching = (): LoggedCall[] =>
      callsTo(this.#mock.name, this.#scenario.events).filter(
        ({ call }) => call.method === method.name && filter.compare(call.request, call.metadata).ok,
      );
    if (matching().some(({ isOver }) => isOver)) return;
    const check = (): void => {
      if (matching().length === 0)
        throw new Refutation(`"${this.#mock.name}" received more messages on ${method.name} than those expected.`);
    };
    await this.#scenario.claim({ check, looksAt: 'journal', about: 'count' });
  }

  #filter(method: ProtoMethod, { matching, metadata }: GrpcCallFilter): RequestFilter {
    const compile = (expected: unknown): Pattern => compilePattern(expected, this.#scenario.variables);
    return new RequestFilter(
      method,
      matching === undefined ? undefined : compile(matching),
      metadata && objectPattern(Object.entries(metadata).map(([name, value]) => [name.toLowerCase(), compile(value)])),
    );
  }
}
