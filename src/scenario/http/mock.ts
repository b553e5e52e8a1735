import type { CheckedResponse } from '../../contracts/messages.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { bodyValue } from '../../http/body-value.ts';
import { checkHeader } from '../../http/headers.ts';
import type { HeaderMap } from '../../journal/events.ts';
import type { MswHandler } from '../../mocks/http/handlers.ts';
import { type CallFilter, type MockRequest, partsOf, Route, targetOf } from '../../mocks/http/route.ts';
import type { HttpMockServer } from '../../mocks/http/server.ts';
import type { Reply, Stub } from '../../mocks/http/stub.ts';
import type { Value } from '../../values/value.ts';
import { checkOptions, checkStubTurns } from '../check-options.ts';
import type { Wait } from '../claim.ts';
import { expectOccurrences } from '../occurrences.ts';
import type { Scenario } from '../scenario.ts';
import { BODY_KEYS, encodeBody, type Fields, type HttpBody } from './body.ts';

const MOST_LISTED = 8;
/** As msw, Express and OpenAPI write them: `*`, `:id` and `{id}`. */
const ROUTERS_WILDCARD = /\*|^:\w+$|^\{\w+\}$/;
const FILTER_KEYS = ['matching', 'headers'];
const STUB_KEYS = ['when', 'times', 'delay'];

export interface HttpStubOptions {
  /** Only calls with such a body or such headers. */
  readonly when?: CallFilter;
  /** How many calls it answers. Default: all. */
  readonly times?: number;
  /** In milliseconds. */
  readonly delay?: number;
}

export interface HttpReply extends HttpBody, HttpStubOptions {
  /** Default: 200. */
  readonly status?: number;
  readonly headers?: Fields<string>;
}

export interface HttpCall {
  readonly method: string;
  readonly path: string;
  readonly query: Readonly<Record<string, string | readonly string[]>>;
  readonly headers: HeaderMap;
  /** JSON and forms as data, and other text as text. */
  readonly body: Value | undefined;
  readonly bytes: Uint8Array;
}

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
    const { status = 200 } = reply;
    if (!Number.isInteger(status) || status < 200 || status > 999) {
      throw new ColdframeError(`A mock cannot answer with the status ${status}. Use one from 200 to 999.`);
    }
    const body = encodeBody(reply);
    if (body?.bytes.length && (status === 204 || status === 304)) {
      throw new ColdframeError(`An answer with the status ${status} cannot have a body.`);
    }
    const stubbedBy = this.#scenario.events.findLast(({ kind }) => kind === 'step')?.seq;
    const answer: Reply = { status, headers: [], body: body?.bytes ?? new Uint8Array(), stubbedBy };
    setHeaders(answer, { 'content-type': body?.mediaType });
    setHeaders(answer, reply.headers ?? {});
    return this.#stub(route, answer, reply);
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
    if (claim.times === 0) this.#requirePossible(wanted);
    const requests = await expectOccurrences(
      this.#scenario,
      {
        expectation: `"${this.#name}" to receive ${route}`,
        candidates: () =>
          this.#requests()
            .filter((request) => wanted.leadsTo(request))
            .map((item) => ({ item, value: wanted.describe(item) })),
        context: () => this.#listCalls(),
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
    this.#server.stubs.add(stub, times);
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
    return this.#scenario.events.flatMap((event) =>
      event.kind === 'http-request' && event.to === this.#name ? [event] : [],
    );
  }

  #listCalls(): string {
    const calls = this.#requests().map((request) => `${request.method} ${targetOf(request)}`);
    if (calls.length === 0) return 'It received no call at all.';
    const more = calls.length > MOST_LISTED ? ` and ${calls.length - MOST_LISTED} more` : '';
    return `It received: ${calls.slice(0, MOST_LISTED).join(', ')}${more}.`;
  }
}

function setHeaders(reply: Reply, headers: Fields<string>): void {
  for (const [written, values] of Object.entries(headers)) {
    const name = written.toLowerCase();
    for (const value of [values ?? []].flat()) {
      checkHeader(name, value);
      const earlier = reply.headers.findIndex(([other]) => other === name);
      // There is one type, and the body brought its own.
      if (name === 'content-type' && earlier >= 0) reply.headers.splice(earlier, 1);
      reply.headers.push([name, value]);
    }
  }
}

function asSent({ status, headers: pairs, body }: Reply): CheckedResponse {
  const headers = Object.fromEntries(new Headers(pairs));
  return { status, headers, body: { bytes: body as Uint8Array, mediaType: headers['content-type'] } };
}

function toCall(request: MockRequest): HttpCall {
  const { method, headers, body } = request;
  return { method, ...partsOf(request), headers, body: bodyValue(body), bytes: body.bytes };
}
