import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stepGroups } from '../../src/cucumber/steps/index.ts';
import { ROOT } from '../support/project.ts';

const tests = readdirSync(join(ROOT, 'test'), { recursive: true })
  .filter((path) => path.endsWith('.test.ts'))
  .map((path) => readFileSync(join(ROOT, 'test', path), 'utf8'))
  .join('\n');

test('each group of steps that has checks is held to failing them by some test', () => {
  const held = [...tests.matchAll(/unfailedChecks\((.*)\)\)\.toEqual\(\[\]\)|^ *groups: \[(.*)\]/gm)].join();
  const groups = Object.keys(stepGroups).filter((name) =>
    stepGroups[name].some(({ example }) => example.startsWith('Then ')),
  );
  expect(groups).toContain('http');
  expect(groups.filter((name) => !held.includes(`'${name}'`))).toEqual([]);
});
