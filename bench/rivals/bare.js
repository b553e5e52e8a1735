// Starts PostgreSQL and the service with nothing around them: a spawn, and a wait for the line that says they listen.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SERVICE = fileURLToPath(new URL('../service/server.js', import.meta.url));
const START_DEADLINE = 60_000;

/** The same that Coldframe gives its servers. */
export const POSTGRES_SWITCHES = ['fsync', 'synchronous_commit', 'full_page_writes', 'jit'].flatMap((name) => [
  '-c',
  `${name}=off`,
]);

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Returns the function that stops it. */
async function start([program, ...args], options, readyLine, stopSignal) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const exited = once(child, 'exit');
  const timer = setTimeout(() => child.kill('SIGKILL'), START_DEADLINE);
  let output = '';
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        if (output.includes(readyLine)) resolve();
      });
    }
    exited.then(() => reject(new Error(`${program} did not start:\n${output}`)), reject);
  }).finally(() => clearTimeout(timer));
  return async () => {
    child.kill(stopSignal);
    await exited;
  };
}

export async function startPostgres({ bin, data, user }) {
  const port = await freePort();
  const command = [join(bin, 'postgres'), '-D', data, '-p', port, '-h', '127.0.0.1', '-k', '', ...POSTGRES_SWITCHES];
  const stop = await start(command, { ...user, cwd: data }, 'ready to accept connections', 'SIGINT');
  return { port, url: `postgres://postgres@127.0.0.1:${port}/postgres`, stop };
}

export async function startService(variables = {}) {
  const PORT = await freePort();
  const env = { ...process.env, ...variables, PORT };
  return { url: `http://127.0.0.1:${PORT}`, stop: await start([process.execPath, SERVICE], { env }, 'listening') };
}
