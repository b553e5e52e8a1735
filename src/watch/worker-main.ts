// The process in which `coldframe watch` runs Cucumber. It holds the lane, and lives until support code changes.
import { inspect } from 'node:util';
import { markWatched } from '../cucumber/watched.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { keepNextLane } from '../lane/keeper.ts';
import { safeToShow } from '../secrets/variables.ts';
import type { Answer, Order, RunOrder, RunResult } from './protocol.ts';
import { Suite } from './suite.ts';
import { WarmLane } from './warm-lane.ts';

const lane = new WarmLane();
const suite = new Suite();
let isRunning = false;

function tellError(error: unknown): void {
  console.error(safeToShow(error instanceof ColdframeError ? error.message : inspect(error)));
}

function answer(message: Answer): Promise<unknown> {
  return new Promise((sent) => process.send?.(message, undefined, undefined, sent));
}

async function run(order: RunOrder): Promise<void> {
  isRunning = true;
  lane.invalidate(order.changed);
  keepNextLane(lane);
  const result = await suite.run(order).catch((error: unknown): RunResult => {
    tellError(error);
    return { verdict: 'broken', passed: [], failed: [] };
  });
  isRunning = false;
  await answer({ result });
  const { files } = suite;
  // Node remembers a module that failed to load, so only a new process can try again.
  if (!files) process.exit(1);
  await answer({ files });
}

async function stop(): Promise<void> {
  if (isRunning) {
    // Whatever fails from now on fails because we took it away.
    for (const stream of [process.stdout, process.stderr]) stream.write = () => true;
  }
  await (isRunning ? lane.abandon() : lane.stop()).catch(tellError);
  process.exit();
}

markWatched();
// Each run that the plugin fails adds a listener for the exit.
process.setMaxListeners(0);
process.on('message', (order: Order) => void ('run' in order ? run(order.run) : stop()));
// The command was killed. The janitor does the rest.
process.once('disconnect', () => process.exit(1));
