import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import type { Journal } from '../../journal/journal.ts';
import { encodeMessages } from '../../proto/encode-messages.ts';
import type { ProtoMethod } from '../../proto/index.ts';
import type { Value } from '../../values/value.ts';
import type { Channel, Ending, ExchangeOptions } from './channel.ts';

export interface Invocation extends ExchangeOptions {
  readonly method: ProtoMethod;
  /** An array for a method that takes a stream. */
  readonly request: unknown;
  readonly from: string;
  readonly to: string;
}

export interface Outcome extends Ending {
  readonly messages: readonly Value[];
}

/** Makes one call, and records it. */
export async function invoke(channel: Channel, invocation: Invocation, journal: Journal): Promise<Outcome> {
  const { method, from, to, metadata, first } = invocation;
  if (first !== undefined && !method.streamsResponses) {
    throw new ColdframeError(`${method.name} answers with one message, so it has no first messages to read.`);
  }
  const requests = encodeMessages(method, 'request', invocation.request);
  const sent = requests.map((bytes) => method.request.decode(bytes));
  const { address, secure } = channel.target;
  const single = method.streamsRequests ? undefined : sent[0];
  const request = journal.record({
    kind: 'grpc-request',
    from,
    to,
    method: method.name,
    address,
    secure,
    metadata,
    message: single,
  });
  if (method.streamsRequests) {
    for (const message of sent)
      journal.record({ kind: 'grpc-message', from, to, request, direction: 'request', message });
  }

  const reply = { from: to, to: from, request };
  const messages: Value[] = [];
  const receive = (bytes: Buffer): void => {
    const message = method.response.decode(bytes);
    messages.push(message);
    if (method.streamsResponses) journal.record({ kind: 'grpc-message', ...reply, direction: 'response', message });
  };
  let ending = await channel.exchange(method.name, requests, invocation, receive).catch((error) => {
    if (!invocation.signal.aborted) journal.record({ kind: 'call-failed', ...reply, reason: messageOf(error) });
    throw error;
  });
  if (ending.status === 'OK' && !method.streamsResponses && messages.length !== 1) {
    ending = {
      ...ending,
      status: 'INTERNAL',
      message: `The server sent ${messages.length} messages, where its method has one.`,
    };
  }
  journal.record({
    kind: 'grpc-response',
    ...reply,
    status: ending.status,
    details: ending.message,
    metadata: ending.metadata,
    message: method.streamsResponses ? undefined : messages[0],
  });
  return { ...ending, messages };
}
