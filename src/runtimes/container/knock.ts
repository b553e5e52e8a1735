import { once } from 'node:events';
import { connect } from 'node:net';
import { endsWithin } from '../../time/deadline.ts';
import { Output } from '../output.ts';
import type { Engine } from './engine/engine.ts';
import { execute } from './streams.ts';

// Docker's port proxy accepts a connection whether or not the container listens. Where the container's own address
// cannot be reached, a look inside it or a held connection tells the difference.

/** The proxy hangs up as soon as the container refuses it, which takes far less than this. */
const TIME_TO_HANG_UP = 750;

/** The lines of a container's /proc/net/tcp and tcp6. Undefined for an image that has no `cat`. */
export async function socketTable(engine: Engine, id: string, signal: AbortSignal): Promise<string[] | undefined> {
  const lines: string[] = [];
  const output = new Output();
  output.onLine((line) => lines.push(line));
  const command = ['cat', '/proc/net/tcp', '/proc/net/tcp6'];
  await execute(engine, id, command, signal, output).catch(() => signal.throwIfAborted());
  return lines.some((line) => line.includes('local_address')) ? lines : undefined;
}

/** Undefined if the table shows a listener that can be reached from outside. */
export function whyClosed(table: readonly string[], port: number): string | undefined {
  const addresses = table
    .map((line) => /^\s*\d+: (\w+):(\w+) \S+ 0A /.exec(line) ?? [])
    .flatMap(([, address = '', hexPort = '']) => (Number.parseInt(hexPort, 16) === port ? [address] : []));
  if (addresses.length === 0) return `nothing listens on port ${port} in the container`;
  if (addresses.some((address) => !/^(0{16}FFFF0000)?\w{6}7F$|^0{24}01000000$/.test(address))) return undefined;
  return `it listens on port ${port} of the container's loopback only; make it listen on 0.0.0.0`;
}

/** Throws if the other side hangs up without a word. */
export async function knockAndHold(host: string, port: number, signal: AbortSignal): Promise<void> {
  const socket = connect({ host, port });
  try {
    await once(socket, 'connect', { signal });
    const hungUp = once(socket, 'end', { signal }).then(() => {
      throw new Error('the port proxy accepted, but the container did not');
    });
    await endsWithin(TIME_TO_HANG_UP, Promise.race([once(socket, 'data', { signal }), hungUp]));
  } finally {
    socket.destroy();
  }
}
