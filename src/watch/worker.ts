import { type ChildProcess, fork } from 'node:child_process';
import { describeExit } from '../runtimes/runtime.ts';
import { endsWithin } from '../time/deadline.ts';
import type { Answer, Order, RunOrder } from './protocol.ts';

/** After this it is killed, and its janitor takes over. */
const TIME_TO_STOP = 30_000;

/** The command's end of the process that runs Cucumber. */
export class Worker {
  readonly #child: ChildProcess;
  /** Says how it ended. */
  readonly ended: Promise<string>;
  #isAlive = true;
  #stopping: Promise<void> | undefined;

  constructor(variables: Readonly<Record<string, string>>) {
    this.#child = fork(new URL('./worker-main.js', import.meta.url), {
      env: { ...process.env, ...variables },
      // Out of the terminal's reach, so that Ctrl-C stops it in order.
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.ended = new Promise<string>((resolve) => {
      this.#child.once('exit', (code, signal) => resolve(describeExit({ code, signal })));
      this.#child.on('error', (error) => resolve(`could not start: ${error.message}`));
    }).finally(() => {
      this.#isAlive = false;
    });
  }

  get isAlive(): boolean {
    return this.#isAlive;
  }

  /** Undefined if the process ends first. */
  run(order: RunOrder): Promise<Answer | undefined> {
    const answer = new Promise<Answer>((resolve) => this.#child.once('message', resolve));
    this.#send({ run: order });
    return Promise.race([answer, this.ended.then(() => undefined)]);
  }

  stop(): Promise<void> {
    this.#stopping ??= this.#stop();
    return this.#stopping;
  }

  async #stop(): Promise<void> {
    this.#send({ stop: true });
    if (!(await endsWithin(TIME_TO_STOP, this.ended))) this.#child.kill('SIGKILL');
    await this.ended;
  }

  #send(order: Order): void {
    // If it cannot be sent, the process has ended, which `ended` tells.
    this.#child.send(order, () => {});
  }
}
