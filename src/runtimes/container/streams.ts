import { type Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { unlessAborted } from '../../time/deadline.ts';
import { Output, type Stream } from '../output.ts';
import type { CommandResult } from '../runtime.ts';
import type { Engine } from './engine/engine.ts';

/** Splits the engine's one stream into standard output and standard error. Settles at its end. */
export async function copyOutput({ docker }: Engine, stream: Readable, output: Output): Promise<void> {
  const sink = (name: Stream): Writable =>
    new Writable({
      write(chunk: Buffer, _encoding, done) {
        output.write(name, chunk);
        done();
      },
    });
  docker.modem.demuxStream(stream, sink('stdout'), sink('stderr'));
  await finished(stream, { writable: false }).catch(() => {});
}

/** The engine sends the head of its answer at once. dockerode's own `wait` never returns if the rest does not follow. */
export async function waitForExitCode({ patient }: Engine, id: string): Promise<number> {
  const request = { path: `/containers/${id}/wait`, method: 'POST', isStream: true, statusCodes: { 200: true } };
  const body = await new Promise<Readable>((resolve, reject) =>
    patient.modem.dial(request, (error, stream) => (error ? reject(error) : resolve(stream as Readable))),
  );
  const answer = JSON.parse((await text(body)) || '{}') as { StatusCode?: number; Error?: { Message?: string } | null };
  if (answer.StatusCode !== undefined && answer.StatusCode >= 0) return answer.StatusCode;
  throw new Error(answer.Error?.Message || 'it gave no exit code');
}

/** Runs a command in a container. The signal ends the wait, and not the command: the engine cannot kill one. */
export async function execute(
  engine: Engine,
  id: string,
  command: readonly string[],
  signal: AbortSignal,
  output = new Output(),
): Promise<CommandResult> {
  const request = { Cmd: [...command], AttachStdout: true, AttachStderr: true };
  const exec = await engine.docker.getContainer(id).exec(request);
  const stream = await engine.patient.getExec(exec.id).start({ Detach: false });
  try {
    await unlessAborted(signal, copyOutput(engine, stream, output));
  } finally {
    stream.destroy();
  }
  output.end();
  for (;;) {
    const { Running, ExitCode } = await exec.inspect();
    if (!Running) return { code: ExitCode, signal: null, output: output.lastLines.join('\n') };
    await pause(10, undefined, { signal });
  }
}
