import type { IncomingHttpHeaders } from 'node:http2';
import type { Server } from '@grpc/grpc-js';
import { LONGEST_TIMER } from '../../time/deadline.ts';

const MILLISECONDS: Readonly<Record<string, number>> = { H: 3_600_000, M: 60_000, S: 1000 };

type StreamHandler = (interceptors: unknown, stream: unknown, headers: IncomingHttpHeaders) => void;

/**
 * grpc-js keeps a call's timeout in 32 bits, so one of 25 days or more, which is how some clients say "none", may expire
 * at once. It has no hook that comes early enough, and so the header is taken away in its own handler of streams.
 */
export function ignoreDistantDeadlines(server: Server): void {
  const inner = server as unknown as { _streamHandler: StreamHandler };
  const handle = inner._streamHandler;
  inner._streamHandler = (interceptors, stream, headers) => {
    const [, amount, unit = ''] = String(headers['grpc-timeout']).match(/^(\d+)([HMS])$/) ?? [];
    if (Number(amount) * (MILLISECONDS[unit] ?? 0) > LONGEST_TIMER) delete headers['grpc-timeout'];
    handle.call(server, interceptors, stream, headers);
  };
}
