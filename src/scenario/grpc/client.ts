import { ColdframeError } from '../../errors/coldframe-error.ts';
import { asMetadata } from '../../grpc/connection-headers.ts';
import type { HeaderMap } from '../../journal/events.ts';
import type { Mode } from '../../match/index.ts';
import type { Actor } from '../actor.ts';
import { checkOptions } from '../check-options.ts';
import type { Wait } from '../claim.ts';
import { GrpcResponse } from './response.ts';

export interface GrpcCallOptions {
  /** Added to the actor's headers. The value of a name that ends in -bin is base64. */
  readonly metadata?: HeaderMap;
  /** In milliseconds. Default: `timeouts.request`. */
  readonly deadline?: number;
  /** Hangs up after this many messages of a stream, and counts that as OK. */
  readonly first?: number;
  readonly signal?: AbortSignal;
}

/** One actor's gRPC calls. */
export class GrpcClient {
  readonly #actor: Actor;
  readonly #service: string | undefined;

  /** @internal */
  constructor(actor: Actor, service: string | undefined) {
    this.#actor = actor;
    this.#service = service;
  }

  /**
   * `method` reads like "rides.v1.Rides/GetRide". `request` is one message, or an array of them for a stream.
   * Every status is a response, and not an error.
   */
  async call(method: string, request?: unknown, options: GrpcCallOptions = {}): Promise<GrpcResponse> {
    checkOptions(options, ['metadata', 'deadline', 'first', 'signal']);
    const { scenario, name: from, headers } = this.#actor;
    const { journal, registry, config } = scenario;
    const { first, deadline = config.settings.timeouts.request } = options;
    if (first !== undefined && !(Number.isInteger(first) && first > 0)) {
      throw new ColdframeError(`The number of messages to read must be 1 or more, not ${first}.`);
    }
    if (!(Number.isFinite(deadline) && deadline > 0)) {
      throw new ColdframeError(`A deadline must be a number of milliseconds above 0, not ${deadline}.`);
    }
    scenario.beginAction();
    scenario.response = undefined;
    const added = Object.entries(options.metadata ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
    const metadata: HeaderMap = { ...asMetadata(headers), ...Object.fromEntries(added) };
    const signal = options.signal ? AbortSignal.any([journal.signal, options.signal]) : journal.signal;

    const [{ channelTo, findMethod }, { invoke }] = await Promise.all([
      import('./find-method.ts'),
      import('../../clients/grpc/invoke.ts'),
    ]);
    const lookUp = { metadata, signal, deadline: config.settings.timeouts.request };
    const {
      service,
      schema,
      method: found,
    } = await findMethod(registry, this.#service, method.replace(/^\//, ''), lookUp);
    const invocation = { method: found, request, from, to: service.name, metadata, deadline, signal, first };
    const outcome = await invoke(channelTo(service), invocation, journal);
    const response = new GrpcResponse(found, schema, outcome, scenario.variables);
    scenario.response = response;
    return response;
  }

  /** Repeats the call until it succeeds with such a body. */
  expectEventually(
    method: string,
    request: unknown,
    mode: Mode,
    expected: unknown,
    wait: Wait = {},
  ): Promise<GrpcResponse> {
    return this.#actor.scenario.eventually(
      async (signal) => (await this.call(method, request, { signal })).expect(mode, expected),
      wait,
    );
  }
}
