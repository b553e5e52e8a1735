import { newCluster } from '../harness/cluster.js';
import { runColdframe, runGlue } from '../harness/cucumber.js';
import { atMost, contenderRow, figure } from '../harness/figures.js';
import { interleave, oneAndMany } from '../harness/measure.js';

export const rows = [
  { measure: 'A scenario, fully reset, against cucumber-js and axios with no reset', target: atMost(1.5) },
];

export async function run({ quick }) {
  const [rounds, count] = quick ? [1, 100] : [7, 200];
  const handWritten = async (size) => runGlue('no-reset', size, { CLUSTER: JSON.stringify(await newCluster()) });
  // Fills the caches.
  await runColdframe(1);
  const { ours, theirs } = await interleave(rounds, {
    ours: () => oneAndMany(runColdframe, count),
    theirs: () => oneAndMany(handWritten, count),
  });
  return {
    pairs: [[figure(ours, 'each'), figure(theirs, 'each')]],
    contenders: [contenderRow('Coldframe', count, ours), contenderRow('cucumber-js and axios', count, theirs)],
  };
}
