import { ColdframeError, indent, messageOf } from '../errors/coldframe-error.ts';
import type { Journal } from '../journal/journal.ts';
import { endsWithin } from '../time/deadline.ts';
import { formatDuration } from '../time/duration.ts';
import { Output } from './output.ts';
import type { ReadyCheck, Subject } from './readiness/check.ts';
import { type NotReady, waitUntilReady } from './readiness/wait-until-ready.ts';
import { describeExit, type Exit, type Instance, type Runtime } from './runtime.ts';

const PORT_RACES_SURVIVED = 3;

/** A program ended when nobody had asked it to. */
export class CrashError extends ColdframeError {}

export interface Supervision {
  readonly name: string;
  /** The subject of its errors: `Service "rides"`. */
  readonly title: string;
  readonly place: string;
  readonly runtime: Runtime;
  /** "exit" marks a one-off job, which is ready when it has exited with code 0. */
  readonly ready: readonly ReadyCheck[] | 'exit';
  readonly readyTimeout: number;
  readonly journal: Journal;
  /** Whether its log lines go into the journal. Errors about it show its last ones regardless. */
  readonly journalLogs: boolean;
}

/** Keeps watch over a process or container: starts it until it is ready, and fails the scenario if it dies. */
export class Supervisor {
  readonly runtime: Runtime;
  /** While true, an exit that nobody asked for is no failure. */
  mayExit = false;
  readonly #spec: Supervision;
  #instance: Instance | undefined;
  #isReady = false;
  #lastExit: Exit | undefined;
  #output = new Output();

  constructor(spec: Supervision) {
    this.#spec = spec;
    this.runtime = spec.runtime;
  }

  /** Undefined unless it is running. */
  get instance(): Instance | undefined {
    return this.#instance;
  }

  /** Undefined while it runs. */
  get lastExit(): Exit | undefined {
    return this.#lastExit;
  }

  get output(): Output {
    return this.#output;
  }

  /** Returns when it is ready. The runtime must be provisioned. On failure nothing is left running. */
  async start(options = { fresh: true }): Promise<void> {
    for (let lostRaces = 0; ; lostRaces++) {
      try {
        return await this.#startOnce(options);
      } catch (error) {
        await this.kill();
        if (lostRaces === PORT_RACES_SURVIVED || !(await this.runtime.moveFromLostPorts(this.#output))) throw error;
      }
    }
  }

  async stop(): Promise<void> {
    this.#isReady = false;
    await this.#instance?.stop();
  }

  async kill(): Promise<void> {
    this.#isReady = false;
    await this.#instance?.kill();
  }

  /** Stops it for good. */
  async dispose(): Promise<void> {
    this.runtime.letGo?.();
    try {
      await this.stop();
    } finally {
      await this.runtime.dispose();
    }
  }

  async #startOnce(options: { fresh: boolean }): Promise<void> {
    const { name, ready, readyTimeout, journal, journalLogs } = this.#spec;
    const output = new Output();
    this.#output = output;
    this.#lastExit = undefined;
    if (journalLogs) output.onLine((text, stream) => journal.record({ kind: 'log', source: name, stream, text }));

    // Probes come first, so that a log check misses no line.
    const subject: Subject = { output, address: this.runtime.address('tester') };
    const probes = ready === 'exit' ? [] : ready.map((check) => check(subject));
    const instance = await this.runtime.launch(output, options).catch((error: unknown) => {
      throw this.#couldNotStart(error);
    });
    this.#instance = instance;
    subject.instance = instance;
    void instance.exited.then((exit) => this.#onExit(exit));

    const notReady =
      ready === 'exit' ? await this.#finishJob(instance) : await waitUntilReady(probes, readyTimeout, instance.exited);
    if (this.#lastExit && (this.mayExit || (ready === 'exit' && !notReady))) return;
    if (notReady) {
      const hints = ((await this.#instance?.closedPorts?.()) ?? []).filter((hint) => !notReady.detail.includes(hint));
      const details = [notReady.detail, ...hints.map((hint) => `Note: ${hint}`)];
      throw new ColdframeError(this.#tell(notReady.problem, details.join('\n')));
    }
    if (this.#lastExit) throw new ColdframeError(this.#tell(`${describeExit(this.#lastExit)} as soon as it was ready`));
    try {
      instance.confirmOwnPorts?.();
    } catch (error) {
      throw this.#couldNotStart(error);
    }
    this.#isReady = true;
  }

  async #finishJob({ exited }: Instance): Promise<NotReady | undefined> {
    const { readyTimeout } = this.#spec;
    const detail = 'Waiting for: it to exit with code 0';
    if (!(await endsWithin(readyTimeout, exited))) {
      return { problem: `did not finish within ${formatDuration(readyTimeout)}`, detail };
    }
    const exit = await exited;
    return exit.code === 0 ? undefined : { problem: describeExit(exit), detail };
  }

  #onExit(exit: Exit): void {
    const { name, journal } = this.#spec;
    const isCrash = this.#isReady && !this.mayExit;
    this.#instance = undefined;
    this.#isReady = false;
    this.#lastExit = exit;
    journal.record({ kind: 'note', source: name, text: describeExit(exit) });
    if (isCrash) journal.fail(new CrashError(this.#tell(`${describeExit(exit)} when it should have kept running`)));
  }

  #couldNotStart(error: unknown): ColdframeError {
    const { title, place } = this.#spec;
    return new ColdframeError(`${title} (${place}) could not start: ${messageOf(error)}`);
  }

  #tell(problem: string, detail?: string): string {
    const { title, place } = this.#spec;
    return `${title} ${problem} (${place}).\n${indent([detail, this.#output.describe()].filter(Boolean).join('\n'))}`;
  }
}
