import { randomInt } from 'node:crypto';
import { createServer, type ListenOptions, type Server } from 'node:net';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { LOOPBACK } from './address.ts';
import { knock } from './listen.ts';

// Below every system's range for outgoing connections, one of which could otherwise take a port during a restart.
const LOWEST = 10_240;
const HIGHEST = 30_000;
const ATTEMPTS = 200;

export interface PortClaim {
  readonly port: number;
  release(): void;
}

/** A free port for another program to listen on. No other lane on this machine is given it until it is released. */
export async function claimPort(): Promise<PortClaim> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const port = randomInt(LOWEST, HIGHEST);
    const release = await reserve(port);
    if (!release) continue;
    if (await canBind(port)) return { port, release };
    release();
  }
  throw new ColdframeError(`Found no free port between ${LOWEST} and ${HIGHEST} in ${ATTEMPTS} tries.`);
}

/** Asks by connecting, so that nothing listens on an outside address, however briefly. */
export function isPortTaken(port: number): Promise<boolean> {
  return knock(LOOPBACK, port, AbortSignal.timeout(1000)).then(
    () => true,
    () => false,
  );
}

async function canBind(port: number): Promise<boolean> {
  const server = await tryListen({ host: LOOPBACK, port });
  if (server) await new Promise((closed) => server.close(closed));
  return server !== undefined;
}

/** A name that the system frees when we die. macOS has none, and relies on chance and the retry after a lost race. */
async function reserve(port: number): Promise<(() => void) | undefined> {
  const prefixes: Partial<Record<NodeJS.Platform, string>> = { linux: '\0', win32: '\\\\.\\pipe\\' };
  const prefix = prefixes[process.platform];
  if (prefix === undefined) return () => {};
  const server = await tryListen({ path: `${prefix}coldframe-port-${port}` });
  server?.unref();
  return server && (() => void server.close());
}

function tryListen(options: ListenOptions): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.once('error', () => resolve(undefined));
    server.listen({ ...options, exclusive: true }, () => resolve(server));
  });
}
