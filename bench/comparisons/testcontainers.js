import { execFileSync } from 'node:child_process';
import { runColdframe, runGlue } from '../harness/cucumber.js';
import { contenderRow, fasterBy, figure } from '../harness/figures.js';
import { interleave, oneAndMany } from '../harness/measure.js';

export const needs = ['engine', 'testcontainers'];

export const rows = [
  { measure: 'A scenario in containers, against Testcontainers with a template restore', target: fasterBy(3) },
  { measure: 'A scenario in containers, against fresh Testcontainers', target: fasterBy(100) },
];

export async function run({ quick }) {
  const [rounds, counts] = quick
    ? [1, { ours: 100, restore: 10, fresh: 2 }]
    : [5, { ours: 200, restore: 10, fresh: 4 }];
  const [bridge] = JSON.parse(execFileSync('ip', ['-json', '-4', 'address', 'show', 'docker0']));
  // Ryuk and the forwarder of host ports are images that this engine cannot pull.
  const env = { TESTCONTAINERS_RYUK_DISABLED: 'true', GATEWAY: bridge.addr_info[0].local };
  const { ours, restore, fresh } = await interleave(rounds, {
    ours: () => oneAndMany((size) => runColdframe(size, { environment: 'containers' }), counts.ours),
    restore: () => oneAndMany((size) => runGlue('template-restore', size, env), counts.restore),
    fresh: () => oneAndMany((size) => runGlue('fresh-containers', size, env), counts.fresh),
  });
  return {
    pairs: [restore, fresh].map((theirs) => [figure(ours, 'each'), figure(theirs, 'each')]),
    contenders: [
      contenderRow('Coldframe in containers', counts.ours, ours),
      contenderRow('Testcontainers, template restore', counts.restore, restore),
      contenderRow('Testcontainers, fresh', counts.fresh, fresh),
    ],
  };
}
