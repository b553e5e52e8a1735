import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ServerDuplexStream } from '@grpc/grpc-js';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { fromMetadata, toMetadata } from '../../grpc/metadata.ts';
import { codeOfStatus, type GrpcStatus } from '../../grpc/status.ts';
import type { HeaderMap } from '../../journal/events.ts';
import type { Journal } from '../../journal/journal.ts';
import type { ProtoMethod } from '../../proto/index.ts';
import { OVER, unlessAborted } from '../../time/deadline.ts';
import type { Value } from '../../values/value.ts';
import { Inbox } from './inbox.ts';

export type ByteStream = ServerDuplexStream<Buffer, Buffer>;

export interface Parties {
  readonly caller: string;
  readonly mock: string;
  readonly address: string;
}

/** One call to a mock, recorded as it goes. */
export class ServedCall {
  readonly method: ProtoMethod;
  readonly metadata: HeaderMap;
  readonly requests: Inbox;
  readonly #stream: ByteStream;
  readonly #parties: Parties;
  readonly #journal: Journal;
  readonly #over = new AbortController();
  #seq: number | undefined;
  #initial: HeaderMap | undefined;
  #trailers: HeaderMap = {};
  #response: Value | undefined;

  constructor(method: ProtoMethod, stream: ByteStream, parties: Parties, journal: Journal, mostUnread: number) {
    this.method = method;
    this.metadata = fromMetadata(stream.metadata);
    this.requests = new Inbox(this.signal, mostUnread);
    this.#stream = stream;
    this.#parties = parties;
    this.#journal = journal;
    if (method.streamsRequests) this.#open();
    stream.on('data', (bytes: Buffer) => this.#receive(bytes));
    const complete = (): void => this.requests.complete();
    // Node ends a stream that was cut off too, just before it tells of that. Half an upload must not count as a whole one.
    stream.on('end', method.streamsRequests ? () => setImmediate(() => this.signal.aborted || complete()) : complete);
    stream.on('cancelled', () => this.#abandon());
  }

  /** Aborts when the call is over, for whatever reason. */
  get signal(): AbortSignal {
    return this.#over.signal;
  }

  sendMetadata(metadata: HeaderMap): void {
    if (this.#initial)
      throw new ColdframeError('Metadata can be sent once, before the first message. Set trailers instead.');
    this.#stream.sendMetadata(toMetadata(metadata));
    this.#initial = metadata;
  }

  setTrailers(trailers: HeaderMap): void {
    this.#trailers = { ...this.#trailers, ...fromMetadata(toMetadata(trailers)) };
  }

  async send(bytes: Buffer): Promise<void> {
    this.signal.throwIfAborted();
    this.#initial ??= {};
    const message = this.method.response.decode(bytes);
    if (!this.method.streamsResponses) this.#response = message;
    else this.#journal.record({ kind: 'grpc-message', ...this.#reply(), direction: 'response', message });
    if (!this.#stream.write(bytes))
      await unlessAborted(this.signal, new Promise((drained) => this.#stream.once('drain', drained)));
    // A generator that never waits must not starve the rest of the tester.
    if (this.method.streamsResponses) await nextTurn();
  }

  end(status: GrpcStatus, details = ''): void {
    if (this.signal.aborted) return;
    const metadata = { ...this.#initial, ...this.#trailers };
    this.#journal.record({
      kind: 'grpc-response',
      ...this.#reply(),
      status,
      details,
      metadata,
      message: this.#response,
    });
    this.#over.abort(OVER);
    const trailers = toMetadata(this.#trailers);
    if (status === 'OK') this.#stream.end(trailers);
    else
      this.#stream.emit('error', {
        code: codeOfStatus(status),
        details: Buffer.from(details).toString(),
        metadata: trailers,
      });
  }

  /** Ends the call, and dooms the scenario. */
  fail(status: GrpcStatus, problem: string, cause?: unknown): void {
    this.end(status, problem.split('\n', 1)[0]?.slice(0, 500));
    this.#journal.fail(new ColdframeError(problem, { cause }));
  }

  #receive(bytes: Buffer): void {
    if (this.signal.aborted) return;
    const { caller: from, mock: to } = this.#parties;
    try {
      const message = this.method.request.decode(bytes);
      if (!this.method.streamsRequests) this.#open(message);
      else
        this.#journal.record({
          kind: 'grpc-message',
          from,
          to,
          request: this.#reopen(),
          direction: 'request',
          message,
        });
      this.requests.add(message);
    } catch (error) {
      this.fail('INTERNAL', `"${to}" cannot read a call to ${this.method.name}. ${messageOf(error)}`);
    }
  }

  #open(message?: Value): number {
    const { caller: from, mock: to, address } = this.#parties;
    const { method, metadata } = this;
    this.#seq = this.#journal.record({
      kind: 'grpc-request',
      from,
      to,
      method: method.name,
      address,
      secure: false,
      metadata,
      message,
    });
    return this.#seq;
  }

  /** A stream from before this scenario is a call of this one too, once its caller sends on it. */
  #reopen(): number {
    const oldest = this.#journal.events[0]?.seq ?? Number.POSITIVE_INFINITY;
    return this.#seq !== undefined && this.#seq >= oldest ? this.#seq : this.#open();
  }

  #reply(): { from: string; to: string; request: number } {
    return { from: this.#parties.mock, to: this.#parties.caller, request: this.#seq ?? this.#open() };
  }

  #abandon(): void {
    if (this.signal.aborted) return;
    // grpc-js refuses a message that is too large by itself. Unrecorded, that call would let "is not called" pass.
    const reason =
      this.#seq === undefined
        ? 'its message did not arrive, or is larger than "limits.message_size"'
        : 'the caller gave up';
    this.#journal.record({ kind: 'call-failed', ...this.#reply(), reason });
    this.#over.abort(OVER);
  }
}
