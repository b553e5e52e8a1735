import { ColdframeError } from '../../errors/coldframe-error.ts';
import type { MswHandler } from '../../mocks/http/handlers.ts';
import { type CallFilter, type MockRequest, Route } from '../../mocks/http/route.ts';
import type { HttpMockServer } from '../../mocks/http/server.ts';
import type { Stub } from '../../mocks/http/stub.ts';
import { checkOptions, checkStubTurns } from '../check-options.ts';
import type { Wait } from '../claim.ts';
import { doubtsOf } from '../doubts.ts';
import { expectOccurrences } from '../occurrences.ts';
import type { Scenario } from '../scenario.ts';
import { BODY_KEYS, type Fields } from './body.ts';
import { type HttpCall, listRequests, requestsTo, toCall } from './calls.ts';
import { asSent, type HttpReply, type HttpStubOptions, setHeaders, toReply } from './reply.ts';

/** As msw, Express and OpenAPI write them: `*`, `:id` and `{id}`. */
const ROUTERS_WILDCARD = /\*|^:\w+$|^\{\w+\}$/;
const FILTER_KEYS = ['matching', 'headers'];
const STUB_KEYS = ['when', 'times', 'delay'];

/** One scenario's view of an HTTP mock. A route reads like "POST /charges?retry=1", and may hold placeholders. */
export class HttpMock {
  readonly #scenario: Scenario;
  readonly #name: string;
  readonly #mock: HttpMockServer;

  /** @internal */
  constructor(scenario: Scenario, name: string | undefined) {
    const { declaration, resource } = scenario.registry.pick<HttpMockServer>({
      name,
      section: 'mocks',
      noun: 'HTTP mock',
      fits: ({ type }) => type === 'http',
    });
    this.#scenario = scenario;
    this.#name = declaration.name;
    this.#mock = resource;
  }

  /** Those of this scenario so far, in order. */
  get calls(): HttpCall[] {
    return this.#requests().map(toCall);
  }

  answer(route: string, reply: HttpReply = {}): this {
    checkOptions(reply, [...BODY_KEYS, ...STUB_KEYS, 'status', 'headers']);
    const stubbedBy = this.#scenario.events.findLast(({ kind }) => kind === 'step')?.seq;
    return this.#stub(route, toReply(reply, stubbedBy), reply);
  }

  /** Adds to the headers of the latest `answer` on this mock. */
  withHeaders(headers: Fields<string>): this {
    const { route, reply } = this.#server.stubs.list().at(-1)?.stub ?? {};
    if (!route || typeof reply !== 'object')
      throw new ColdframeError(`"${this.#name}" has no answer to add headers to.`);
    setHeaders(reply, headers);
    this.#requireContract(route, reply);
    return this;
  }

  /** Reads the request, and closes the connection without an answer. */
  dropConnection(route: string, options: HttpStubOptions = {}): this {
    checkOptions(options, STUB_KEYS);
    return this.#stub(route, 'drop', options);
  }

  /** For this scenario, these answer after its stubs and before the mock's own handlers. */
  use(...handlers: MswHandler[]): this {
    this.#server.handlers.use(handlers);
    return this;
  }

  /** Waits for at least one such call, or for exactly `times`. Returns them. */
  async expectCall(
    route: string,
    claim: CallFilter & { readonly times?: number } = {},
    wait: Wait = {},
  ): Promise<HttpCall[]> {
    checkOptions(claim, [...FILTER_KEYS, 'times']);
    const wanted = new Route(route, claim, this.#scenario.variables);
    if (claim.times === 0) {
      this.#requirePossible(wanted);
      doubtsOf(this.#scenario).ruleOut(this.#name, targetOf(wanted));
    }
    const requests = await expectOccurrences(
      this.#scenario,
      {
        expectation: `"${this.#name}" to receive ${route}`,
        candidates: () =>
          this.#requests()
            .filter((request) => wanted.leadsTo(request))
            .map((item) => ({ item, value: wanted.describe(item) })),
        context: () => listRequests(this.#requests()),
        pattern: wanted.hasDetails ? wanted.pattern : undefined,
        times: claim.times,
      },
      wait,
    );
    return requests.map(toCall);
  }

  async expectNoCall(route: string, filter: CallFilter = {}, wait: Wait = {}): Promise<void> {
    checkOptions(filter, FILTER_KEYS);
    await this.expectCall(route, { ...filter, times: 0 }, wait);
  }

  get #server(): HttpMockServer {
    // This throws once the scenario has ended, when a stub would reach the next one.
    void this.#scenario.journal;
    return this.#mock;
  }

  #stub(route: string, reply: Stub['reply'], { when = {}, times, delay = 0 }: HttpStubOptions): this {
    checkOptions(when, FILTER_KEYS);
    checkStubTurns(times, delay);
    const stub = { route: new Route(route, when, this.#scenario.variables), reply, delay };
    this.#requireContract(stub.route, reply);
    const use = this.#server.stubs.add(stub, times);
    const target = targetOf(stub.route);
    doubtsOf(this.#scenario).watchStub({ mock: this.#name, title: route, target, isCounted: !!times, use });
    return this;
  }

  #requireContract(route: Route, reply: Stub['reply']): void {
    const breach = this.#server.contract?.checkStub(route, reply === 'drop' ? undefined : asSent(reply));
    if (breach) throw breach;
  }

  /** A claim of absence would always hold for a route to which no call can come. */
  #requirePossible(route: Route): void {
    const wildcard = route.sample.split('/').find((segment) => ROUTERS_WILDCARD.test(segment));
    if (wildcard) {
      throw new ColdframeError(
        `In ${route.title}, "${wildcard}" is literal text, so this claim would always hold. For any segment, write {{any}}.`,
      );
    }
    const breach = this.#server.contract?.checkClaim(route);
    if (breach) throw breach;
  }

  #requests(): MockRequest[] {
    return requestsTo(this.#name, this.#scenario.events);
  }
}

function targetOf({ method, sample }: Route): string {
  return `${method} ${sample}`;
}
