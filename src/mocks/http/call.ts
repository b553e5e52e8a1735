import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Contract } from '../../contracts/contract.ts';
import type { EventData } from '../../journal/events.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { LONGEST_TIMER, OVER } from '../../time/deadline.ts';
import { type MockRequest, targetOf } from './route.ts';
import type { Reply } from './stub.ts';

/** One call to a mock, from its complete request to its end. Whatever it records goes to the scenario that saw it begin. */
export class Call {
  readonly request: MockRequest;
  readonly #response: ServerResponse;
  readonly #context: ResourceContext;
  readonly #contract: Contract | undefined;
  readonly #seq: number;
  /** The journal gets a new signal whenever it is cleared. */
  readonly #era: AbortSignal;
  readonly #closed = new AbortController();
  readonly #hurry = new AbortController();
  #isDelayed = false;
  #hasOutcome = false;

  constructor(request: MockRequest, response: ServerResponse, context: ResourceContext, contract?: Contract) {
    this.request = request;
    this.#response = response;
    this.#context = context;
    this.#contract = contract;
    this.#era = context.journal.signal;
    this.#seq = context.journal.record(request);
    response.once('close', () => {
      this.#recordFailure('the caller hung up');
      this.#closed.abort(OVER);
      this.#hurry.abort(OVER);
    });
  }

  /** Aborts when the connection is done with this call. */
  get signal(): AbortSignal {
    return this.#closed.signal;
  }

  async delay(milliseconds: number): Promise<void> {
    this.#isDelayed = true;
    await sleep(Math.min(milliseconds, LONGEST_TIMER), undefined, { signal: this.#hurry.signal }).catch(() => {});
  }

  /** Ends it now: a delayed stub answers, and anything else loses its connection. */
  cutShort(): void {
    if (this.#isDelayed) this.#hurry.abort(OVER);
    else this.drop();
  }

  drop(): void {
    this.#recordFailure('the connection was dropped');
    this.#response.destroy();
  }

  /** A stub's or a handler's answer. One that breaks the contract is sent as it is, and fails the scenario. */
  answer(reply: Reply): Promise<void> {
    return this.#send(reply, this.#contract);
  }

  /** Fails the scenario, and tells the caller why. */
  async refuse(status: number, fault: Error): Promise<void> {
    const headers: Reply['headers'] = [['content-type', 'text/plain; charset=utf-8']];
    if (this.#response.headersSent) this.drop();
    else await this.#send({ status, headers, body: Buffer.from(fault.message) });
    this.#fail(fault);
  }

  /** Every answer passes through here. */
  async #send({ status, headers, body, stubbedBy }: Reply, contract?: Contract): Promise<void> {
    if (this.#hasOutcome) return;
    const response = this.#response;
    response.statusCode = status;
    for (const [name, value] of headers) response.appendHeader(name, value);
    const bytes = body instanceof Uint8Array ? body : await this.#stream(body);
    const sent = Object.fromEntries(
      Object.entries(response.getHeaders()).map(([name, value]) => [
        name,
        [value].flat().join(name === 'set-cookie' ? '\n' : ', '),
      ]),
    );
    const answer = { status, headers: sent, body: { bytes, mediaType: sent['content-type'] } };
    // A stream that its caller left is not whole.
    const breach = this.#hasOutcome
      ? undefined
      : contract?.checkResponse(this.request.method, targetOf(this.request), answer);
    this.#record({ kind: 'http-response', ...this.#reply, ...answer, stubbedBy });
    if (breach) this.#fail(breach);
    response.end(body instanceof Uint8Array ? body : undefined);
  }

  #fail(fault: Error): void {
    const { journal, notice } = this.#context;
    if (this.#era === journal.signal) journal.fail(fault);
    else notice(`After its scenario had ended: ${fault.message}`);
  }

  /** Passes the chunks on as they come, and returns as many as the journal may keep. */
  async #stream(body: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
    const kept: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of body) {
      if (this.signal.aborted) break;
      size += chunk.length;
      if (size <= this.#context.config.settings.limits.body_size) kept.push(Buffer.from(chunk));
      if (!this.#response.write(chunk)) await once(this.#response, 'drain', { signal: this.signal }).catch(() => {});
    }
    return Buffer.concat(kept);
  }

  get #reply(): { from: string; to: string; request: number } {
    return { from: this.request.to, to: this.request.from, request: this.#seq };
  }

  #recordFailure(reason: string): void {
    this.#record({ kind: 'call-failed', ...this.#reply, reason });
  }

  #record(outcome: EventData): void {
    const { journal } = this.#context;
    if (!this.#hasOutcome && this.#era === journal.signal) journal.record(outcome);
    this.#hasOutcome = true;
  }
}
