import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/project.ts';

const lines = (text) => text.trim().split(/\r?\n/);
const promised = lines(readFileSync(join(ROOT, 'test/public-surface.txt'), 'utf8'));
const present = lines(execFileSync(process.execPath, ['scripts/public-surface.js'], { cwd: ROOT, encoding: 'utf8' }));

test('no export, step, key, command or flag that was promised has disappeared', () => {
  expect(promised.filter((line) => !present.includes(line))).toEqual([]);
});

test('each new one is promised on purpose: add its line to test/public-surface.txt', () => {
  expect(present.filter((line) => !promised.includes(line))).toEqual([]);
});

test('the listing reaches every sort of name', () => {
  expect(present).toEqual(
    expect.arrayContaining([
      'export coldframe Lane.startMocks',
      'export coldframe/cucumber useColdframe',
      'key services.*.stateful',
      'key databases.*(postgres).migrations',
      'flag up --env',
      'step services: "service" may exit',
    ]),
  );
});
