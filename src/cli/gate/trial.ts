import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { History } from '../../gate/history.ts';
import { judgeScenario, runReasons, scenarioReasons } from '../../gate/judge.ts';
import { select } from '../../gate/select.ts';
import type { Reason, ScenarioVerdict } from '../../gate/verdict.ts';
import { VersionCheck } from '../../gate/version.ts';
import type { LaneParts } from '../../lane/assemble.ts';
import { DEADLINE_VARIABLE } from '../../lane/run-deadline.ts';
import type { ScenarioRun } from '../../report/run/model.ts';
import { describeWarning, sourceWarnings, stepWarnings, type Warning } from '../../report/warnings.ts';
import type { Service } from '../../services/service.ts';
import { startTimer } from '../../time/deadline.ts';
import { formatDuration } from '../../time/duration.ts';
import type { ConfigFlags } from '../command.ts';
import { type CucumberCall, type CucumberResult, retryFlags, runCucumber } from '../run-cucumber.ts';

/** After the budget, for the clean-ups of the scenarios that it cut short. */
const GRACE = 10_000;

export interface TrialPlan extends ConfigFlags {
  readonly service: string;
  readonly expectVersion?: string;
  readonly budget: number;
  readonly retries: number;
  readonly parallel?: number;
  readonly startedAt: number;
  readonly folder: string;
  readonly history: History;
  readonly interrupt: AbortSignal;
}

export interface Findings {
  readonly reasons: readonly Reason[];
  readonly scenarios?: readonly ScenarioVerdict[];
}

/** Selects, waits for the version, runs and judges, all within the budget. */
export class Trial {
  readonly #plan: TrialPlan;
  readonly #lane: LaneParts;
  readonly #service: Service;
  readonly #deadline: number;

  constructor(plan: TrialPlan, lane: LaneParts) {
    this.#plan = plan;
    this.#lane = lane;
    this.#service = lane.registry.find<Service>({ name: plan.service, section: 'services' }).resource;
    this.#deadline = plan.startedAt + plan.budget;
    // Its scenarios might well pass on other services alone, which says nothing of this one.
    if (this.#service.unavailable) throw this.#service.context.declaration.error([], 'needs a "url" to be gated');
  }

  async run(): Promise<Findings> {
    const { service, expectVersion, interrupt } = this.#plan;
    const { config, janitor, registry, notice } = this.#lane;
    const version =
      expectVersion === undefined ? undefined : new VersionCheck(this.#lane, this.#service, expectVersion);
    const scratch = janitor.temporaryFolder('gate');

    const listing = await this.#cucumber({ args: ['--dry-run', '--parallel', '0'], folder: scratch }, 0);
    if (this.#cutShort().length > 0) return { reasons: this.#cutShort() };
    const problems = listing.run?.problems.filter((problem) => !problem.startsWith('No scenario was selected'));
    if (!listing.run?.isFinished || problems?.length) return { reasons: [{ code: 'crash', message: listing.ending }] };
    this.#warn(sourceWarnings(listing.run));
    const { selected, reasons } = select(listing.run.scenarios, {
      declaration: this.#service.context.declaration,
      listed: this.#service.options.gate?.scenarios ?? [],
      directory: config.directory,
      everyService: registry.list('services').map(({ declaration }) => declaration.name),
    });
    if (reasons.length > 0) return { reasons };

    const waiting = `Waiting for "${service}" to report the version ${expectVersion}.`;
    const seen = await version?.wait(this.#whileThereIsTime(), (text) => notice(`${waiting} ${text}`));
    if (seen) {
      const message = `"${service}" did not report the version ${expectVersion}. ${seen}`;
      return { reasons: [{ code: 'version', message }, ...this.#cutShort(true)] };
    }

    const findings = await this.#runScenarios(selected, join(scratch, 'sequence.json'));
    // A second deploy may have landed meanwhile, and then it is not this version that has passed.
    const after = findings.reasons.length === 0 && (await version?.mismatch(interrupt));
    if (!after) return findings;
    const message = `After the scenarios, "${service}" no longer reported the version ${expectVersion}. ${after}`;
    return { ...findings, reasons: [{ code: 'version', message }] };
  }

  async #runScenarios(selected: readonly ScenarioRun[], sequence: string): Promise<Findings> {
    const { folder, retries, parallel, history } = this.#plan;
    this.#lane.notice(`Running ${selected.length} scenario${selected.length === 1 ? '' : 's'}.`);
    writeFileSync(sequence, JSON.stringify(selected.map(({ id }) => id)));
    const args = [
      ...retryFlags(retries),
      ...(parallel === undefined ? [] : ['--parallel', `${parallel}`]),
      ...new Set(selected.map(({ uri }) => uri)),
    ];
    const variables = { COLDFRAME_SEQUENCE_FILE: sequence, [DEADLINE_VARIABLE]: `${this.#deadline}` };
    const result = await this.#cucumber({ args, folder, variables }, GRACE);
    if (result.run) this.#warn(stepWarnings(result.run));
    const cutShort = this.#cutShort(result.timedOut);
    const scenarios = selected.map((scenario) => {
      const judged = judgeScenario(scenario, result.run, (name) => this.#ownerOf(name));
      return {
        ...judged,
        history: history.of(scenario, selected, judged.status === 'passed' ? judged.duration : undefined),
      };
    });
    const ofTheRun = cutShort.length > 0 ? cutShort : runReasons(result, scenarios);
    return { reasons: [...ofTheRun, ...scenarioReasons(scenarios)], scenarios };
  }

  #cucumber(call: Pick<CucumberCall, 'args' | 'folder' | 'variables'>, grace: number): Promise<CucumberResult> {
    const { config, env, interrupt: signal } = this.#plan;
    const timeout = Math.max(0, this.#deadline - Date.now()) + grace + 1;
    const variables = { ...call.variables, COLDFRAME_KEEP: '' };
    return runCucumber({ ...call, config, env, variables, timeout, signal }, this.#lane.janitor);
  }

  #warn(warnings: readonly Warning[]): void {
    for (const warning of warnings) this.#lane.notice(`Warning: ${describeWarning(warning)}`);
  }

  #ownerOf(name = this.#service.name): string | undefined {
    const member = this.#lane.registry.list('services').find(({ declaration }) => declaration.name === name);
    return (member?.resource as Service | undefined)?.options.owner;
  }

  #whileThereIsTime(): AbortSignal {
    const controller = new AbortController();
    startTimer(this.#deadline - Date.now(), () => controller.abort()).unref();
    return AbortSignal.any([controller.signal, this.#plan.interrupt]);
  }

  #cutShort(timedOut = false): Reason[] {
    if (this.#plan.interrupt.aborted) return [{ code: 'interrupted', message: 'The gate was told to stop.' }];
    if (!timedOut && Date.now() < this.#deadline) return [];
    return [{ code: 'budget', message: `The time budget of ${formatDuration(this.#plan.budget)} was spent.` }];
  }
}
