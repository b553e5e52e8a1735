// npm run bench -- [--only NAME]... [--quick]
// Prints the tables of docs/performance.md. Exits with 1 if a contender's scenarios fail; a missed target is only told.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem, type } from 'node:os';
import { Command, Option } from 'commander';
import { compare, failed, load, withoutFigures } from './harness/compare.js';
import { markdownTable } from './harness/figures.js';
import { obstacleTo } from './harness/needs.js';
import { benchPath, scratchPath } from './harness/scratch.js';

const COMPARISONS = [
  'hand-written',
  'testcontainers',
  'karate',
  'restart-process',
  'restart-container',
  'one-scenario',
  'scaling',
];

const options = new Command('npm run bench --')
  .addOption(new Option('--only <name...>', 'run only these comparisons').choices(COMPARISONS))
  .option('--quick', 'few rounds and small sizes: shows that all works, but gives no figures to quote')
  .parse()
  .opts();

function compareWithEngine(names) {
  const file = scratchPath('results.json');
  const command = [process.execPath, benchPath('harness/with-engine.js'), JSON.stringify({ names, options, file })];
  spawnSync(benchPath('../.ci/with-docker'), command, { stdio: ['ignore', 2, 2] });
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}

const [loadAtStart] = loadavg();
const byName = {};
const needEngine = [];
for (const name of COMPARISONS) {
  const { needs = [] } = await load(name);
  const obstacle = options.only?.includes(name) === false ? 'left out by `--only`' : obstacleTo(needs);
  if (obstacle) byName[name] = await withoutFigures(name, `not run: ${obstacle}`);
  else if (needs.includes('engine')) needEngine.push(name);
  else byName[name] = await compare(name, options);
}
if (needEngine.length > 0) Object.assign(byName, compareWithEngine(needEngine));

const results = await Promise.all(COMPARISONS.map((name) => byName[name] ?? failed(name)));
const verdicts = results.flatMap((result) => result.verdicts);
const contenders = results.flatMap((result) => result.contenders ?? []);
const machine = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`;
console.log(
  [
    options.quick && 'A quick run: the sizes are smaller than the rows say.',
    markdownTable(['Measure', 'Coldframe', 'Against', 'Ratio', 'Target', 'Result'], verdicts),
    contenders.length > 0 &&
      markdownTable(['Contender', 'Rounds × scenarios', 'Start-up and teardown', "Runner's peak memory"], contenders),
    `Medians, with the lowest and highest in brackets. ${machine}, Node ${process.versions.node}; load average ${loadAtStart.toFixed(1)} at the start.`,
  ]
    .filter(Boolean)
    .join('\n\n'),
);
if (results.some(({ hasFailed }) => hasFailed)) process.exitCode = 1;
