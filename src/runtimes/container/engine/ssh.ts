import { execFile, spawn } from 'node:child_process';
import { Agent } from 'node:http';
import { Duplex } from 'node:stream';
import { promisify } from 'node:util';
import type { Variables } from '../../../config/config.ts';

// The ssh program does the work, as for the docker command, so that the user's keys, aliases and known hosts apply.

const OPTIONS = ['-T', '-o', 'BatchMode=yes', '-o', 'ConnectTimeout=20', '-o', 'ServerAliveInterval=20'];

function destination(url: URL): string[] {
  const user = url.username ? ['-l', decodeURIComponent(url.username)] : [];
  return [...user, ...(url.port ? ['-p', url.port] : []), '--', url.hostname.replace(/^\[|\]$/g, '')];
}

/** The machine behind a name that may be an alias in ~/.ssh/config. */
export async function sshHostName(url: URL, env: Variables): Promise<string> {
  const { stdout } = await promisify(execFile)('ssh', ['-G', ...destination(url)], { env, timeout: 20_000 });
  return /^hostname (.+)$/m.exec(stdout)?.[1]?.trim() ?? url.hostname;
}

export function sshAgent(url: URL, env: Variables): Agent {
  const socket = url.pathname.length > 1 ? ['--host', `unix://${url.pathname}`] : [];
  const args = [...OPTIONS, ...destination(url), 'docker', ...socket, 'system', 'dial-stdio'];
  return Object.assign(new Agent({ keepAlive: true }), { createConnection: () => dial(args, env) });
}

function dial(args: readonly string[], env: Variables): Duplex {
  const ssh = spawn('ssh', args, { env });
  const connection = new Duplex({
    read: () => void ssh.stdout.resume(),
    write: (chunk, _encoding, done) => void ssh.stdin.write(chunk, () => done()),
    final: (done) => void ssh.stdin.end(() => done()),
    destroy(error, done) {
      ssh.kill();
      done(error);
    },
  });
  let complaint = '';
  ssh.stdin.on('error', () => {});
  ssh.stdout.on('data', (chunk) => connection.push(chunk) || ssh.stdout.pause());
  ssh.stderr.on('data', (chunk) => {
    complaint += chunk;
  });
  ssh.on('error', (error) => connection.destroy(new Error(`ssh could not be run: ${error.message}`)));
  ssh.on('close', (code) => (code ? connection.destroy(new Error(complaint.trim())) : connection.push(null)));
  // Node's HTTP client calls these on what it takes for a socket.
  const ignore = (): Duplex => connection;
  return Object.assign(connection, { setTimeout: ignore, setKeepAlive: ignore, ref: ignore, unref: ignore });
}
