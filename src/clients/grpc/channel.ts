import { Client, connectivityState, credentials, type StatusObject } from '@grpc/grpc-js';
import type { Limits } from '../../config/limit-keys.ts';
import { pastLimit } from '../../errors/past-limit.ts';
import { fromMetadata, toMetadata } from '../../grpc/metadata.ts';
import { type GrpcStatus, statusOfCode } from '../../grpc/status.ts';
import type { HeaderMap } from '../../journal/events.ts';

export interface Target {
  /** host:port */
  readonly address: string;
  readonly secure: boolean;
  readonly tls: { readonly ca?: Buffer; readonly cert?: Buffer; readonly key?: Buffer; readonly servername?: string };
}

export interface ExchangeOptions {
  readonly metadata: HeaderMap;
  /** In milliseconds. Without it, only the signal ends a call that gets no answer. */
  readonly deadline?: number;
  readonly signal: AbortSignal;
  /** Hangs up after this many messages, which counts as OK. */
  readonly first?: number;
}

export interface Ending {
  readonly status: GrpcStatus;
  readonly message: string;
  /** Initial metadata and trailers together. */
  readonly metadata: HeaderMap;
}

type GrpcLimits = Pick<Limits, 'message_size' | 'stream_size' | 'stream_messages'>;

const asBytes = (bytes: Buffer): Buffer => bytes;

/** A connection that carries bytes. On the wire, every kind of call is a stream both ways. */
export class Channel {
  readonly target: Target;
  readonly #limits: GrpcLimits;
  #client: Client | undefined;

  constructor(target: Target, limits: GrpcLimits) {
    this.#limits = limits;
    this.target = target;
  }

  /** What `receive` throws ends the call, and is passed on. */
  async exchange(
    method: string,
    requests: readonly Buffer[],
    { metadata, deadline, signal, first }: ExchangeOptions,
    receive: (bytes: Buffer) => void,
  ): Promise<Ending> {
    signal.throwIfAborted();
    const options = deadline === undefined ? {} : { deadline: Date.now() + deadline };
    const call = this.#connect().makeBidiStreamRequest(`/${method}`, asBytes, asBytes, toMetadata(metadata), options);
    let abort = (): void => {};
    let initial: HeaderMap = {};
    let [count, size] = [0, 0];
    try {
      return await new Promise<Ending>((resolve, reject) => {
        abort = () => reject(signal.reason);
        signal.addEventListener('abort', abort);
        const status = new Promise<StatusObject>((onStatus) => call.on('status', onStatus));
        call.on('error', () => {}); // The status tells the same.
        call.on('metadata', (received) => {
          initial = fromMetadata(received);
        });
        call.on('data', (bytes: Buffer) => {
          try {
            [count, size] = [count + 1, size + bytes.length];
            checkLength(method, count, size, this.#limits);
            receive(bytes);
            if (count !== first) return;
            resolve({ status: 'OK', message: '', metadata: initial });
          } catch (error) {
            reject(error);
          }
          call.removeAllListeners('data');
        });
        // The status may overtake messages that wait to be read, but the end cannot.
        call.on('end', async () => {
          const { code, details, metadata: trailers } = await status;
          // grpc-js gives its own refusal as a status, which a scenario could take for the server's.
          const { message_size: largest } = this.#limits;
          if (isOwnRefusal(details, largest)) {
            reject(pastLimit(`A message from ${method} is larger than ${largest} bytes.`, 'message_size'));
          }
          resolve({
            status: statusOfCode(code),
            message: details,
            metadata: { ...initial, ...fromMetadata(trailers) },
          });
        });
        for (const request of requests) call.write(request);
        call.end();
      });
    } finally {
      signal.removeEventListener('abort', abort);
      call.cancel();
    }
  }

  close(): void {
    this.#client?.close();
    this.#client = undefined;
  }

  #connect(): Client {
    // A channel that has failed would refuse calls until its back-off is over, even if the server is back.
    if (this.#client?.getChannel().getConnectivityState(false) === connectivityState.TRANSIENT_FAILURE) this.close();
    const { address, secure, tls } = this.target;
    this.#client ??= new Client(
      `dns:${address}`,
      secure ? credentials.createSsl(tls.ca, tls.key, tls.cert) : credentials.createInsecure(),
      {
        'grpc.enable_http_proxy': 0,
        'grpc.enable_channelz': 0,
        'grpc.use_local_subchannel_pool': 1,
        'grpc.service_config_disable_resolution': 1,
        'grpc.max_receive_message_length': this.#limits.message_size,
        ...(tls.servername && {
          'grpc.ssl_target_name_override': tls.servername,
          'grpc.default_authority': tls.servername,
        }),
      },
    );
    return this.#client;
  }
}

function checkLength(method: string, count: number, size: number, limits: GrpcLimits): void {
  const tooLong = (amount: string, key: string): Error =>
    pastLimit(
      `The stream from ${method} is longer than ${amount}. An endless one can be read in part, by its first messages.`,
      key,
    );
  if (count > limits.stream_messages) throw tooLong(`${limits.stream_messages} messages`, 'stream_messages');
  if (size > limits.stream_size) throw tooLong(`${limits.stream_size} bytes`, 'stream_size');
}

function isOwnRefusal(details: string, limit: number): boolean {
  return new RegExp(
    `^Received message (larger than max \\(\\d+ vs ${limit}\\)|that decompresses to a size larger than ${limit})$`,
  ).test(details);
}
