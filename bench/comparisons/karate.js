import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { newCluster } from '../harness/cluster.js';
import { runColdframe } from '../harness/cucumber.js';
import { karateFeature } from '../harness/features.js';
import { contenderRow, fasterBy, figure } from '../harness/figures.js';
import { interleave, oneAndMany, timeCommand } from '../harness/measure.js';
import { KARATE_JARS } from '../harness/needs.js';
import { benchPath, scratchPath } from '../harness/scratch.js';
import { freePort, startPostgres, startService } from '../rivals/bare.js';

export const needs = ['karate'];

export const rows = [
  { measure: 'A run of one scenario, HTTP and SQL only, against Karate with truncate and reload', target: fasterBy(1) },
  { measure: 'The same for a run of 200', target: fasterBy(1) },
];

/** Karate starts neither a database nor a service, so both are up before its clock starts. */
async function runKarate(count, classes) {
  const paymentsPort = await freePort();
  const postgres = await startPostgres(await newCluster());
  let service;
  try {
    service = await startService({ DATABASE_URL: postgres.url, PAYMENTS_URL: `http://127.0.0.1:${paymentsPort}` });
    const command = [
      'java',
      ...['-cp', [classes, benchPath('rivals/karate'), join(KARATE_JARS, '*')].join(delimiter)],
      `-Dorders.url=${service.url}`,
      `-Dpayments.port=${paymentsPort}`,
      `-Ddatabase.url=jdbc:postgresql://127.0.0.1:${postgres.port}/postgres?user=postgres`,
      `-Ddatabase.seed=${benchPath('service/migrations/2_seed.sql')}`,
      ...['com.intuit.karate.Main', '--output', scratchPath('reports'), karateFeature(count)],
    ];
    return await timeCommand(command, { cwd: classes, proof: new RegExp(`passed: +${count} \\| failed: +0`) });
  } finally {
    await service?.stop();
    await postgres.stop();
  }
}

export async function run({ quick }) {
  const [rounds, count] = quick ? [1, 20] : [3, 200];
  const classes = scratchPath('classes');
  mkdirSync(classes);
  execFileSync('javac', ['-d', classes, benchPath('rivals/karate/Database.java')]);
  const coldframe = (size) => runColdframe(size, { environment: 'http-and-sql' });
  // Fills the caches.
  await coldframe(1);
  const { ours, theirs } = await interleave(rounds, {
    ours: () => oneAndMany(coldframe, count),
    theirs: () => oneAndMany((size) => runKarate(size, classes), count),
  });
  return {
    pairs: ['one', 'many'].map((field) => [figure(ours, field), figure(theirs, field)]),
    contenders: [contenderRow('Coldframe, HTTP and SQL only', count, ours), contenderRow('Karate', count, theirs)],
  };
}
