// Plays the scheduler for the files in docs/ci: their own commands, variables and artifact paths, all but `npm ci`.
import { exec } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { describeWith, needs } from '../support/needs.ts';
import { project, ROOT } from '../support/project.ts';
import { junitCases } from './junit-cases.ts';
import { NAMES, SHARDED } from './sharded-suite.ts';

const BINS = { coldframe: 'dist/cli/main.js', 'cucumber-js': 'node_modules/@cucumber/cucumber/bin/cucumber.js' };

const textOf = (system) => readFileSync(join(ROOT, `docs/ci/${system}-shards.yml`), 'utf8');
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** A new checkout, after `npm ci`. Its `run` fails unless every line succeeds. */
function machine() {
  const manifest = JSON.stringify({ type: 'module', scripts: { acceptance: 'cucumber-js' } });
  const made = project({ ...SHARDED, 'package.json': manifest });
  made.copy('cucumber.js');
  mkdirSync(made.path('node_modules/.bin'));
  for (const [name, path] of Object.entries(BINS))
    symlinkSync(join(ROOT, path), made.path(`node_modules/.bin/${name}`));
  const run = (lines, env = {}) => {
    const offline = { npm_config_offline: 'true', npm_config_update_notifier: 'false' };
    const script = lines.filter((line) => line && line !== 'npm ci').join(' && ');
    return promisify(exec)(script, made.laneOptions({ env: { ...offline, ...env } }));
  };
  return Object.assign(made, { run });
}

const expectWhole = (junit) => expect(Object.keys(junitCases(junit))).toEqual(NAMES);

describeWith([needs.program('sh'), needs.program('tar')], 'the recipe for', () => {
  test('GitHub', async () => {
    const { shard, report } = parse(textOf('github')).jobs;
    const inputsOf = ({ steps }, action) => steps.find(({ uses }) => uses?.includes(action)).with;
    const linesOf = ({ steps }) => steps.map(({ run }) => run);
    const download = inputsOf(report, 'download-artifact');
    const merging = machine();
    const values = shard.strategy.matrix.shard;
    await Promise.all(
      values.map(async (value) => {
        const context = { 'matrix.shard': value, 'strategy.job-total': values.length };
        const job = JSON.parse(JSON.stringify(shard).replace(/\$\{\{ (\S+) \}\}/g, (_, name) => context[name]));
        const { name, path } = inputsOf(job, 'upload-artifact');
        expect(name).toMatch(new RegExp(`^${download.pattern.replace('*', '.*')}$`));
        const folder = merging.path(join(download.path, name));
        await machine().run([...linesOf(job), `mkdir -p "${folder}"`, `cp ${path} "${folder}"`], job.env);
      }),
    );
    await merging.run(linesOf(report));
    expectWhole(merging.path(join(inputsOf(report, 'upload-artifact').path, 'junit.xml')));
  });

  test('GitLab', async () => {
    const { acceptance: job, 'acceptance-report': report } = parse(textOf('gitlab'));
    const merging = machine();
    const handOver = `tar -cf - ${job.artifacts.paths.join(' ')} | tar -xf - -C "${merging.folder}"`;
    await Promise.all(
      upTo(job.parallel).map((index) =>
        machine().run([...job.script, handOver], {
          ...job.variables,
          CI_NODE_INDEX: index + 1,
          CI_NODE_TOTAL: job.parallel,
        }),
      ),
    );
    await merging.run(report.script);
    expectWhole(merging.path(report.artifacts.reports.junit));
    expect(report.artifacts.paths.filter((path) => !existsSync(merging.path(path)))).toEqual([]);
  });

  test('Kubernetes', async () => {
    const text = textOf('kubernetes');
    const { completions, template } = parse(text).spec;
    const [{ command, env, volumeMounts }] = template.spec.containers;
    const merging = machine();
    const mounted = (written) => written.replaceAll(volumeMounts[0].mountPath, merging.path('claim'));
    const variables = {};
    for (const { name, value = 'a-uid' } of env) {
      variables[name] = mounted(value).replace(/\$\((\w+)\)/g, (_, earlier) => variables[earlier]);
    }
    await Promise.all(
      upTo(completions).map((index) =>
        machine().run([command.join(' ')], { ...variables, JOB_COMPLETION_INDEX: index }),
      ),
    );
    await merging.run([mounted(text.match(/^# +(npx .*)/m)[1])], { RUN: 'a-uid' });
    expectWhole(merging.path('claim/a-uid/junit.xml'));
  });
});
