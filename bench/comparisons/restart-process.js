import { atMost } from '../harness/figures.js';
import { timed } from '../harness/measure.js';
import { compareRestarts } from '../harness/restarts.js';
import { startService } from '../rivals/bare.js';

export const rows = [
  { measure: 'Restart of a stateful process, against a bare spawn until it listens', target: atMost(1.15) },
];

export function run({ quick }) {
  return compareRestarts('stateful-process', quick ? 5 : 41, async () => {
    const start = await timed(startService);
    await start.result.stop();
    return start;
  });
}
