// The process in which `coldframe watch` runs Cucumber. It holds the lane, and lives until support code changes.
import { inspect } from 'node:util';
import { markWatched } from '../cucumber/watched.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { keepNextLane } from '../lane/keeper.ts';
import { safeToShow } from '../secrets/variables.ts';
import { WarmLane } from './lane/warm-lane.ts';
import type { Answer, Order, RunOrder, RunResult } from './protocol.ts';
import { Suite } from './suite.ts';

const lane = new WarmLane();
const suite = new Suite(lane);
let isRunning = false;

function tellError(error: unknown): void {
  console.error(safeToShow(error instanceof ColdframeError ? error.message : inspect(error)));
}

function answer(message: Answer): void {
  // If it cannot be sent, the command has ended, and so does this process.
  process.send?.(message, undefined, undefined, () => {});
}

async function run(order: RunOrder): Promise<void> {
  const obstacle = suite.obstacleTo(order);
  if (obstacle) return answer({ obstacle });
  isRunning = true;
  lane.invalidate(order.changed);
  keepNextLane(lane);
  const result = await suite.run(order).catch((error: unknown): RunResult => {
    tellError(error);
    return { verdict: 'broken', passed: [], failed: [] };
  });
  isRunning = false;
  answer({ result, files: suite.files });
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
