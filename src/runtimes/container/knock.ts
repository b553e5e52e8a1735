import { once } from 'node:events';
import { connect } from 'node:net';
import { endsWithin } from '../../time/deadline.ts';

// Docker's port proxy accepts a connection whether or not the container listens. Where the container's own address
// cannot be reached, these two tell the difference.

/** The proxy hangs up as soon as the container refuses it, which takes far less than this. */
const TIME_TO_HANG_UP = 750;

/** Throws unless the lines of /proc/net/tcp and tcp6 show a listener that can be reached from outside. */
export function requireListener(table: readonly string[], port: number): void {
  const addresses = table
    .map((line) => /^\s*\d+: (\w+):(\w+) \S+ 0A /.exec(line) ?? [])
    .flatMap(([, address = '', hexPort = '']) => (Number.parseInt(hexPort, 16) === port ? [address] : []));
  if (addresses.length === 0) throw new Error(`nothing listens on port ${port} in the container`);
  if (addresses.every((address) => /^(0{16}FFFF0000)?\w{6}7F$|^0{24}01000000$/.test(address))) {
    throw new Error(`it listens on port ${port} of the container's loopback only; make it listen on 0.0.0.0`);
  }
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
