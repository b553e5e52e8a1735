import { newCluster } from '../harness/cluster.js';
import { runColdframe, runEmptyCucumber } from '../harness/cucumber.js';
import { atMost, figure } from '../harness/figures.js';
import { interleave, timed } from '../harness/measure.js';
import { startPostgres, startService } from '../rivals/bare.js';

export const rows = [
  {
    measure: 'One scenario by tag, against an empty cucumber-js run plus the bare start of PostgreSQL and the service',
    target: atMost(1.5),
  },
];

async function floor() {
  const cluster = await newCluster();
  let { time } = await runEmptyCucumber();
  for (const start of [() => startPostgres(cluster), startService]) {
    const started = await timed(start);
    await started.result.stop();
    time += started.time;
  }
  return { time };
}

export async function run({ quick }) {
  const byTag = () => runColdframe(20, { args: ['--tags', '@first'], selected: 1 });
  // Fills the caches.
  await byTag();
  const { ours, theirs } = await interleave(quick ? 2 : 11, { ours: byTag, theirs: floor });
  return { pairs: [[figure(ours), figure(theirs)]] };
}
