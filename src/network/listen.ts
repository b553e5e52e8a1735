import { once } from 'node:events';
import { type AddressInfo, connect, type Server } from 'node:net';
import { ColdframeError, codeOf, messageOf } from '../errors/coldframe-error.ts';
import { hostAndPort } from './address.ts';

/** Listens on a fixed port, or on a free one, and returns it. `owner` reads like `Mock "pay" (coldframe.yml:4)`. */
export async function listen(server: Server, host: string, port: number | undefined, owner: string): Promise<number> {
  try {
    server.listen({ host, port: port ?? 0, exclusive: true });
    await once(server, 'listening');
  } catch (error) {
    throw cannotListen(owner, host, port, error);
  }
  return (server.address() as AddressInfo).port;
}

export function cannotListen(owner: string, host: string, port: number | undefined, error: unknown): ColdframeError {
  const reason =
    codeOf(error) === 'EADDRINUSE' || messageOf(error).includes('EADDRINUSE')
      ? 'the port is taken. Stop what holds it, or remove "port" to get a free one'
      : messageOf(error);
  return new ColdframeError(`${owner} cannot listen on ${port ? hostAndPort(host, port) : host}: ${reason}.`);
}

/** Connects and hangs up. Throws when nothing accepts. */
export async function knock(host: string, port: number, signal?: AbortSignal): Promise<void> {
  const socket = connect({ host, port });
  try {
    await once(socket, 'connect', { signal });
    // On loopback, a connection whose own port happens to be the target connects to itself.
    if (socket.localPort === port && socket.localAddress === socket.remoteAddress)
      throw new Error('connection refused');
  } finally {
    socket.destroy();
  }
}

/** A network error in a few plain words. */
export function networkReason(error: unknown): string {
  const reasons: Record<string, string> = {
    ECONNREFUSED: 'connection refused',
    ECONNRESET: 'connection reset',
    ENOTFOUND: 'no such host',
  };
  return reasons[codeOf(error) ?? ''] ?? messageOf(error);
}
