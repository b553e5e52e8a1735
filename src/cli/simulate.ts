import { randomInt } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { loadConfig } from '../config/load.ts';
import { attemptInTurn } from '../errors/attempt-all.ts';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { Lane } from '../lane/lane.ts';
import { refuseFarTargets } from '../simulate/guard.ts';
import { LaneWatch } from '../simulate/lane-watch.ts';
import { loadBehaviours } from '../simulate/load-behaviours.ts';
import { showProgress } from '../simulate/progress.ts';
import { describeResult, RESULT_VERSION, type SimulationResult } from '../simulate/result.ts';
import { Simulation, type SimulationPlan } from '../simulate/simulation.ts';
import { breaches, readThreshold, type Threshold } from '../simulate/thresholds.ts';
import { formatDuration } from '../time/duration.ts';
import { type ConfigFlags, configOptions, EXIT, withConfigFlags } from './command.ts';
import { milliseconds, wholeNumber } from './flag-values.ts';
import { applyHeaderFlag, repeatable, withHeaderFlag } from './header-flag.ts';
import { ownReportPath } from './own-report-path.ts';
import { exitSoon, stopSignal } from './stop-signal.ts';

const USUAL_DURATION = 30_000;
const LONGEST_FOR_A_COUNT = 3_600_000;
const MOST_CLIENTS = 10_000;

interface Flags extends ConfigFlags {
  readonly clients: number;
  readonly duration?: number;
  readonly count?: number;
  readonly seed?: string;
  readonly threshold?: readonly string[];
  readonly header?: readonly string[];
  readonly allowRemote?: boolean;
  readonly output?: string;
}

export default function define(command: Command): void {
  withHeaderFlag(withConfigFlags(command))
    .argument('[file]', 'the module that exports "behaviours"', 'actions/behaviours.ts')
    .option('--clients <count>', 'how many act side by side', wholeNumber(1), 10)
    .option('--duration <duration>', 'how long they act (default: 30s, or 1h with --count)', milliseconds)
    .option('--count <count>', 'how many choices each client makes', wholeNumber(1))
    .option('--seed <seed>', 'repeats the choices of an earlier simulation')
    .option('--threshold <rule>', 'such as "p95 < 300ms" or "errors < 1%"; repeatable', repeatable)
    .option('--allow-remote', 'send traffic to services that are not on this machine')
    .option('--output <file>', 'where the result goes as JSON (default: a new file in reports/simulate)')
    .action((file: string, flags: Flags) => simulate(file, flags).finally(exitSoon));
}

async function simulate(file: string, flags: Flags): Promise<void> {
  const { clients, count, seed = String(randomInt(1e6)), output = `${ownReportPath('simulate', seed)}.json` } = flags;
  const duration = flags.duration ?? (count ? LONGEST_FOR_A_COUNT : USUAL_DURATION);
  process.exitCode = EXIT.failed;
  clearPlaceFor(output);
  if (clients > MOST_CLIENTS)
    throw new ColdframeError(`--clients is at most ${MOST_CLIENTS}. Use a load tool for more.`);
  applyHeaderFlag(flags.header);
  if (!flags.allowRemote) refuseFarTargets(loadConfig(configOptions(flags)));
  const { behaviours, thresholds } = await loadBehaviours(file);
  thresholds.push(...(flags.threshold ?? []).map(readThreshold));

  // A signal during start-up ends this process at once, and the janitor removes what had started.
  const lane = await Lane.open(configOptions(flags));
  await lane.startMocks();
  await lane.startDatabasesAndQueues();
  await lane.startServices();
  await attemptInTurn([
    async () => {
      const result = await run({ behaviours, clients, count, duration, seed }, thresholds, lane);
      console.log(describeResult(result));
      writeFileSync(output, `${JSON.stringify(result, null, 2)}\n`);
      console.error(`coldframe: The result is in ${output}`);
      process.exitCode = result.passed ? EXIT.passed : EXIT.failed;
    },
    () => lane.stop(),
  ]);
}

async function run(plan: SimulationPlan, thresholds: readonly Threshold[], lane: Lane): Promise<SimulationResult> {
  const { clients, seed, duration, count } = plan;
  const simulation = new Simulation(plan, lane);
  const interrupt = stopSignal();
  interrupt.addEventListener('abort', () => simulation.stop());
  const bound = `${count ? `${count} choices each, within ` : ''}${formatDuration(duration)}`;
  console.error(`coldframe: Simulating ${clients} clients for ${bound}, with --seed ${seed}.`);
  const watch = new LaneWatch(lane.journal, () => simulation.stop());
  const endProgress = showProgress(simulation, process.stderr);
  const began = performance.now();
  const stuck = await simulation.run().finally(() => {
    endProgress();
    watch.end();
  });
  const actions = simulation.tally.rows();
  const problems = [
    ...(interrupt.aborted ? ['It was interrupted.'] : []),
    ...watch.faults,
    ...(simulation.fellShort ? [`It ended before every client had made ${count} choices.`] : []),
    ...(stuck > 0
      ? [`${stuck} of the clients did not finish after the stop. Does an action wait without a limit?`]
      : []),
    ...breaches(actions, thresholds),
  ];
  return {
    version: RESULT_VERSION,
    passed: problems.length === 0,
    problems,
    environment: lane.config.environment,
    seed,
    clients,
    duration: Math.round(performance.now() - began),
    actions,
    calls: Object.fromEntries(simulation.tally.calls),
  };
}

/** Before any traffic: a bad path should not cost a whole run, and an earlier result must not stand for this one. */
function clearPlaceFor(output: string): void {
  try {
    mkdirSync(dirname(output), { recursive: true });
    rmSync(output, { force: true });
  } catch (error) {
    throw new ColdframeError(`Cannot write ${output} (--output): ${messageOf(error)}`);
  }
}
