import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { withDeadline } from '../../time/deadline.ts';
import { type JanitorMessage, LANE_VARIABLE, type Litter } from './litter.ts';
import { ownerMark } from './owner.ts';

const SWEEP_DEADLINE = 120_000;

/** The runner's end of the janitor: a detached process that removes what is still listed when the runner is gone. */
export class Janitor {
  readonly laneId: string;
  #helper: { process: ChildProcess; exitCode: Promise<number | null> } | undefined;
  #lastId = 0;

  constructor(laneId: string) {
    this.laneId = laneId;
  }

  /** List a thing before it is used, and call the result once you have removed it yourself. */
  watch(litter: Litter): () => void {
    const id = ++this.#lastId;
    this.standBy();
    this.#send({ id, litter });
    return () => this.#send({ id });
  }

  /** A new private folder, removed when the lane ends. Its name tells `coldframe clean` whose it is. */
  temporaryFolder(purpose: string): string {
    const path = join(tmpdir(), `coldframe-${purpose}-${ownerMark()}-${randomBytes(3).toString('hex')}`);
    this.watch({ kind: 'folder', path });
    mkdirSync(path, { mode: 0o700 });
    return path;
  }

  /** Starts the janitor's process if need be. */
  standBy(): void {
    if (this.#helper) return;
    // Loaders and inspectors meant for the runner would slow it down or make it wait for a debugger.
    const { NODE_OPTIONS: _options, [LANE_VARIABLE]: _outerLane, ...env } = process.env;
    const child = spawn(process.execPath, [fileURLToPath(new URL('./main.js', import.meta.url)), this.laneId], {
      detached: true,
      windowsHide: true,
      stdio: ['pipe', 'ignore', 'inherit'],
      env,
    });
    child.stdin.on('error', () => {});
    child.unref();
    (child.stdin as Socket).unref();
    const exitCode = new Promise<number | null>((resolve) =>
      child.once('exit', resolve).once('error', () => resolve(1)),
    );
    this.#helper = { process: child, exitCode };
  }

  /** Removes what is still listed, and returns when that is done. */
  async sweep(): Promise<void> {
    await this.#close('');
  }

  /** Sends the janitor home with everything left in place. */
  async dismiss(): Promise<void> {
    await this.#close('dismissed\n');
  }

  async #close(lastWords: string): Promise<void> {
    const helper = this.#helper;
    this.#helper = undefined;
    if (!helper) return;
    helper.process.stdin?.end(lastWords);
    if ((await withDeadline(SWEEP_DEADLINE, 'Cleaning up', helper.exitCode)) !== 0) {
      throw new ColdframeError('Some of what this run made could not be removed. Run "npx coldframe clean".');
    }
  }

  #send(message: JanitorMessage): void {
    this.#helper?.process.stdin?.write(`${JSON.stringify(message)};\n`);
  }
}
