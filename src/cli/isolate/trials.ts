import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TRIAL_VARIABLE } from '../../cucumber/trial-options.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { failureOf, isProblem, type ScenarioRun } from '../../report/run/model.ts';
import type { Janitor } from '../../runtimes/janitor/janitor.ts';
import type { ConfigFlags } from '../command.ts';
import { retryFlags, runCucumber } from '../run-cucumber.ts';

/** Whatever the project's profile says: one lane, every scenario, one attempt. */
const AS_ONE_SEQUENCE = ['--parallel', '0', ...retryFlags(0)];

/** Runs Cucumber again and again, each time with a new lane, and leaves the project's reports alone. */
export class Trials {
  /** The latest failure of each scenario. */
  readonly failures = new Map<string, string>();
  /** Those that some run did not skip. */
  readonly tried = new Set<string>();
  count = 0;
  readonly #flags: ConfigFlags & { readonly timeout: number };
  readonly #janitor: Janitor;
  readonly #folder: string;

  constructor(flags: ConfigFlags & { readonly timeout: number }, janitor: Janitor) {
    this.#flags = flags;
    this.#janitor = janitor;
    this.#folder = janitor.temporaryFolder('isolate');
  }

  list(selection: readonly string[]): Promise<readonly ScenarioRun[]> {
    return this.#run(['--dry-run', '--parallel', '0', '--order', 'defined', ...selection]);
  }

  async run(ids: readonly string[]): Promise<ReadonlyMap<string, boolean>> {
    this.count++;
    const file = join(this.#folder, 'sequence.json');
    writeFileSync(file, JSON.stringify(ids));
    const files = new Set(ids.map((id) => id.replace(/:\d+$/, '')));
    const scenarios = await this.#run([...AS_ONE_SEQUENCE, ...files], { COLDFRAME_SEQUENCE_FILE: file });
    for (const { id, status, attempts } of scenarios) {
      if (status !== 'skipped') this.tried.add(id);
      if (isProblem(status)) this.failures.set(id, failureOf(attempts.at(-1)));
    }
    return new Map(scenarios.map(({ id, status }) => [id, !isProblem(status)]));
  }

  async #run(args: readonly string[], variables?: Record<string, string>): Promise<readonly ScenarioRun[]> {
    const folder = join(this.#folder, 'reports');
    rmSync(folder, { recursive: true, force: true });
    const { run, ending, timedOut } = await runCucumber(
      { ...this.#flags, args, variables: { ...variables, [TRIAL_VARIABLE]: '1' }, folder },
      this.#janitor,
    );
    if (timedOut) throw new ColdframeError(`One run took longer than --timeout allows. ${ending}`);
    // A lane that cannot start says nothing about any scenario.
    const hasStarted = run?.hooks.every(({ kind, status }) => kind !== 'start-up' || !isProblem(status));
    if (
      !run ||
      !hasStarted ||
      run.scenarios.length === 0 ||
      run.scenarios.some(({ status }) => status === 'unfinished')
    ) {
      throw new ColdframeError(`The scenarios could not be run. ${ending}`);
    }
    return run.scenarios;
  }
}
