import { ColdframeError } from '../../errors/coldframe-error.ts';
import { toMetadata } from '../../grpc/metadata.ts';
import { codeOfStatus, DETAILS_TRAILER, type GrpcStatus, readStatus } from '../../grpc/status.ts';
import type { HeaderMap } from '../../journal/events.ts';
import { encodeMessages } from '../../proto/encode-messages.ts';
import type { ProtoMethod, ProtoSchema } from '../../proto/index.ts';
import { startTimer, unlessAborted } from '../../time/deadline.ts';
import type { RequestFilter } from './request-filter.ts';
import type { ServedCall } from './served-call.ts';

export interface GrpcAnswer {
  /** One message, or an array for a stream. A stream may have a failing status too, which follows its messages. */
  readonly body?: unknown;
  /** Default: OK. */
  readonly status?: GrpcStatus | number;
  readonly statusMessage?: string;
  /** Messages of Google's richer error model, each with its "@type". */
  readonly statusDetails?: readonly unknown[];
  readonly metadata?: HeaderMap;
  readonly trailers?: HeaderMap;
  /** In milliseconds. */
  readonly delay?: number;
}

export function detailsTrailer(
  schema: ProtoSchema,
  status: GrpcStatus,
  message: string,
  details: readonly unknown[],
): HeaderMap {
  if (details.length === 0) return {};
  const bytes = schema.message('google.rpc.Status').encode({ code: codeOfStatus(status), message, details });
  return { [DETAILS_TRAILER]: bytes.toString('base64') };
}

/** Checked and encoded when it is made, so that a mistake fails the step that holds it. */
export class Stub {
  readonly method: ProtoMethod;
  readonly filter: RequestFilter;
  readonly #answer: GrpcAnswer;
  readonly #status: GrpcStatus;
  readonly #messages: readonly Buffer[];
  readonly #trailers: HeaderMap;

  constructor(method: ProtoMethod, schema: ProtoSchema, answer: GrpcAnswer, filter: RequestFilter) {
    const { body, statusMessage = '', statusDetails = [] } = answer;
    this.method = method;
    this.filter = filter;
    this.#answer = answer;
    this.#status = readStatus(answer.status ?? 'OK');
    const hasNoMessage = this.#status !== 'OK' && !method.streamsResponses;
    if (hasNoMessage && body !== undefined) {
      throw new ColdframeError(
        `${method.name} does not answer with a stream, so it cannot send a message and then fail.`,
      );
    }
    this.#messages = hasNoMessage ? [] : encodeMessages(method, 'response', body);
    this.#trailers = { ...answer.trailers, ...detailsTrailer(schema, this.#status, statusMessage, statusDetails) };
    toMetadata({ ...answer.metadata, ...this.#trailers });
  }

  async play(call: ServedCall): Promise<void> {
    const { delay, metadata, statusMessage } = this.#answer;
    const isOk = this.#status === 'OK';
    if (delay) await pause(delay, call.signal);
    if (metadata) call.sendMetadata(metadata);
    if (isOk && !this.method.streamsResponses) await hearOut(call);
    for (const message of this.#messages) await call.send(message);
    if (isOk) await hearOut(call);
    call.setTrailers(this.#trailers);
    call.end(this.#status, statusMessage);
  }
}

/** To end a call sooner would lose messages that a claim may ask about. */
async function hearOut({ method, requests }: ServedCall): Promise<void> {
  if (method.streamsRequests) for await (const _ of requests.read());
}

async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const time = new Promise<void>((resolve) => {
    timer = startTimer(milliseconds, resolve);
  });
  await unlessAborted(signal, time).finally(() => clearTimeout(timer));
}
