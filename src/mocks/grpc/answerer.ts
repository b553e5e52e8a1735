import { indent, messageOf } from '../../errors/coldframe-error.ts';
import { nearest } from '../../errors/nearest.ts';
import { formatDifferences, showValue } from '../../match/index.ts';
import type { ProtoSchema } from '../../proto/index.ts';
import type { Value } from '../../values/value.ts';
import { StubBook } from '../stub-book.ts';
import { isGrpcError } from './grpc-error.ts';
import { type Handlers, runHandler } from './handlers.ts';
import type { ServedCall } from './served-call.ts';
import { detailsTrailer, type Stub } from './stub.ts';

/** Answers a call from the scenario's stubs, or else from the handlers, or else fails the scenario. */
export class Answerer {
  readonly schema: ProtoSchema;
  readonly stubs = new StubBook<Stub>();
  readonly #name: string;
  readonly #handlers: Handlers;
  readonly #stubbed = new Set<ServedCall>();
  #handled = 0;

  constructor(name: string, schema: ProtoSchema, handlers: Handlers) {
    this.#name = name;
    this.schema = schema;
    this.#handlers = handlers;
  }

  /** Handlers with a reset() keep state, which any call may change. */
  get fingerprint(): string {
    return String(this.#handlers.reset ? this.#handled : 0);
  }

  async answer(call: ServedCall): Promise<void> {
    try {
      await this.#respond(call).catch((error) => {
        if (!isGrpcError(error)) throw error;
        call.setTrailers(detailsTrailer(this.schema, error.status, error.message, error.details));
        call.end(error.status, error.message);
      });
    } catch (error) {
      if (call.signal.aborted && error instanceof Error && error.name === 'AbortError') return;
      call.fail('INTERNAL', `The handler of ${call.method.name} in "${this.#name}" failed: ${messageOf(error)}`, error);
    }
  }

  /** Streams that handlers serve stay open, as a real dependency's would. No stub outlives its scenario. */
  async reset(): Promise<void> {
    this.stubs.clear();
    for (const call of this.#stubbed) call.end('UNAVAILABLE', 'The scenario whose stub answered this call has ended.');
    await this.#handlers.reset?.();
  }

  async #respond(call: ServedCall): Promise<void> {
    const { method, requests, metadata } = call;
    const isChoosy = this.stubs
      .list()
      .some(({ stub, isUsedUp }) => stub.method === method && !isUsedUp && stub.filter.readsMessages);
    // Where both sides stream, the caller may wait for an answer before it sends a second message.
    const isUpload = method.streamsRequests && !method.streamsResponses;
    if (!method.streamsRequests || isChoosy) await requests.wait(isUpload ? undefined : 1);
    const [first] = requests.all;
    if (!method.streamsRequests && first === undefined) return call.end('INTERNAL', 'The call had no request message.');
    const request = method.streamsRequests ? requests.all.slice(0, isUpload ? undefined : 1) : (first as Value);

    const stub = this.stubs.take((each) => each.method === method && each.filter.compare(request, metadata).ok);
    if (stub) {
      this.#stubbed.add(call);
      return stub.play(call).finally(() => this.#stubbed.delete(call));
    }
    const handler = this.#handlers.byMethod.get(method.name);
    if (!handler) {
      const shown = method.streamsRequests && first === undefined ? '' : `\n  Its request: ${showValue(request)}`;
      const problem = `"${this.#name}" received ${method.name}, which no stub or handler answers.${shown}`;
      return call.fail('UNIMPLEMENTED', `${problem}\n${indent(this.#nearestStub(call, request))}`);
    }
    this.#handled++;
    await runHandler(handler, call);
    call.end('OK');
  }

  #nearestStub({ method, metadata }: ServedCall, request: Value): string {
    const all = this.stubs.list().map(({ stub }) => stub);
    const [closest] = all
      .filter((stub) => stub.method === method)
      .map(({ filter }) => filter.compare(request, metadata))
      .sort((a, b) => a.differences.length - b.differences.length);
    if (closest?.ok) return 'The nearest stub fits, but its turns are used up.';
    if (closest) return `The nearest stub wants another request:\n${indent(formatDifferences(closest))}`;
    const other = nearest(
      method.name,
      all.map((stub) => stub.method.name),
    );
    return other
      ? `The nearest stub is for ${other}.`
      : `Add one: Given "${this.#name}" answers "${method.name}" with:`;
  }
}
