import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { CucumberExpression, ParameterType, ParameterTypeRegistry } from '@cucumber/cucumber-expressions';
import { expect, test } from 'vitest';
import { fullNotation } from '../../src/cucumber/built-in-step.ts';
import { compileNotation } from '../../src/cucumber/notation.ts';
import { stepGroups } from '../../src/cucumber/steps/index.ts';
import { project, ROOT } from '../support/project.ts';

const KEYWORD = /^\s*(?:Given|When|Then|And|But|\*) /;
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const steps = Object.values(stepGroups).flat();
const patterns = steps.map((step) => [step.notation, compileNotation(fullNotation(step)).regExp]);
const definitionsOf = (text) => patterns.filter(([, regExp]) => regExp.test(text)).map(([notation]) => notation);
const stepLines = (gherkin) =>
  gherkin
    .split('\n')
    .filter((line) => KEYWORD.test(line))
    .map((line) => line.replace(KEYWORD, '').trim());

test('steps lists every example, and a filter narrows the list', async () => {
  const made = project();
  const [all, group, words, none] = await Promise.all(
    [[], ['services'], ['Response', 'equals'], ['teleport']].map((args) => made.coldframe(['steps', ...args])),
  );
  for (const { example } of steps) expect(all.stdout).toContain(example.split('\n')[0]);
  expect(group.stdout.match(/^# .*/gm)).toEqual(['# services']);
  expect(words.stdout).toContain('\nthe response [at "path"] matches|equals|contains|contains exactly:\n');
  expect(words.stdout).not.toContain('may exit');
  expect(none).toMatchObject({ code: 2, stderr: expect.stringContaining('No built-in step has "teleport"') });
});

test("each step's example matches that step and no other", () => {
  for (const { example, notation } of steps) expect(definitionsOf(stepLines(example)[0]), example).toEqual([notation]);
});

test('no step in a Gherkin block of the docs is ambiguous', () => {
  const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  const lines = pages.flatMap((page) =>
    [...read(`docs/${page}`).matchAll(/```gherkin\n([\s\S]*?)```/g)].flatMap(([, block]) => stepLines(block)),
  );
  expect(lines.filter((line) => definitionsOf(line).length === 1).length).toBeGreaterThan(10);
  expect(lines.filter((line) => definitionsOf(line).length > 1)).toEqual([]);
});

/** The glue's expressions, compiled by the library that the editor extension uses. */
function glueExpressions() {
  const registry = new ParameterTypeRegistry();
  const expressions = [];
  const define = (source) => expressions.push(new CucumberExpression(source, registry));
  const defineParameterType = ({ name, regexp }) =>
    registry.defineParameterType(new ParameterType(name, regexp.source, null, String, false, false));
  runInNewContext(read('dist/editor/built-in-steps.js'), {
    Given: define,
    When: define,
    Then: define,
    defineParameterType,
  });
  return expressions;
}

test('editors recognise every example, also with a waiting prefix, and no misspelt step', () => {
  const expressions = glueExpressions();
  const isRecognised = (text) => expressions.some((expression) => expression.regexp.test(text));
  const lines = steps.flatMap(({ example, waits }) => {
    const text = stepLines(example)[0].replace(/^(within|for) [^,]+, /, '');
    return waits ? [text, `within 3 seconds, ${text}`, `for 200 ms, ${text}`] : [text];
  });
  expect(lines.filter((line) => !isRecognised(line))).toEqual([]);
  expect(isRecognised('the response statis is 200')).toBe(false);
});

test('every wording that editors offer, once filled in, is exactly one step', () => {
  const samples = { string: '"x"', int: '3', METHOD: 'GET', STATUS: '200', DURATION: '2 seconds', TIMES: 'once' };
  const lines = glueExpressions().map(({ source }) =>
    source
      .replace(/\{(\w*)\}/g, (_, type) => samples[type] ?? '1')
      .replace('within/for', 'within')
      .replace('( with)', ''),
  );
  expect(lines.filter((line) => definitionsOf(line).length !== 1)).toEqual([]);
});

test('docs/steps.md is current (if not: npm run docs), and a stale page is noticed', async () => {
  const check = (made) => made.spawn([join(ROOT, 'scripts/docs.js'), '--check']).done;
  const made = project().copy('docs/steps.md', 'scripts/steps-head.md');
  expect(await check(made)).toMatchObject({ code: 0, stderr: '' });
  made.write({ 'docs/steps.md': read('docs/steps.md').replace('may exit', 'might exit') });
  expect(await check(made)).toMatchObject({ code: 1, stderr: expect.stringContaining('npm run docs') });
});
