import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { neededPackages } from '../../src/cli/init/dependencies.ts';
import { planEditorSettings } from '../../src/cli/init/editor-settings.ts';
import { planGitignore } from '../../src/cli/init/gitignore.ts';
import { planManifest } from '../../src/cli/init/manifest.ts';
import { project, ROOT } from '../support/project.ts';

// That the generated suite runs is tested on the packed tarball, in test/package.

const holding = (path, text) => project({ [path]: Buffer.from(text) }).folder;

function filesOf(made) {
  const top = readdirSync(made.folder).filter((name) => name !== 'node_modules');
  const below = (name) => readdirSync(made.path(name), { recursive: true }).map((path) => join(name, path));
  const isFile = (path) => statSync(made.path(path)).isFile();
  const paths = top.flatMap((name) => (isFile(name) ? [name] : below(name))).filter(isFile);
  return Object.fromEntries(paths.map((path) => [path, readFileSync(made.path(path), 'utf8')]));
}

test('writes the layout in an empty folder; a second time it changes nothing and brings back no sample', async () => {
  const made = project();
  rmSync(made.path('package.json'));
  expect(await made.coldframe(['init'])).toMatchObject({ code: 0, stdout: expect.not.stringContaining('by hand') });
  const files = filesOf(made);
  expect(JSON.parse(files['package.json'])).toMatchObject({ type: 'module', scripts: { acceptance: 'cucumber-js' } });
  expect(files['.gitignore']).toContain('reports/\n');
  const schema = /\$schema=(.*)/.exec(files['environments/coldframe.yml'])[1];
  expect(existsSync(made.path(join('environments', schema)))).toBe(true);
  expect(existsSync(made.path(JSON.parse(files['.vscode/settings.json'])['cucumber.glue'].at(-1)))).toBe(true);

  rmSync(made.path('features/greeting.feature'));
  const before = filesOf(made);
  expect((await made.coldframe(['init'])).stdout).not.toMatch(/^(created|updated|To do)/m);
  expect(filesOf(made)).toEqual(before);
});

test("the hooks that it writes make the checkout's own calls on the lane", () => {
  const calls = (path) => readFileSync(join(ROOT, path), 'utf8').match(/await [\w?.]+/g);
  expect(calls('templates/suite/support/hooks.ts')).toEqual(calls('support/hooks.ts'));
});

test('overwrites nothing, and says what is left to do', async () => {
  const theirs = {
    'cucumber.json': '{}',
    'tsconfig.json': '{ "include": ["src"] }',
    'support/hooks.ts': '// mine',
    'mocks/people.ts': '// mine too',
  };
  const manifest = { scripts: { acceptance: 'make e2e' }, dependencies: { '@cucumber/cucumber': '^9.0.0' } };
  const made = project({ ...theirs, 'package.json': JSON.stringify(manifest) });
  const { code, stdout } = await made.coldframe(['init']);
  expect(code).toBe(0);
  const files = filesOf(made);
  expect(files).toMatchObject(theirs);
  expect(files).not.toHaveProperty(['cucumber.js']);
  expect(files).toHaveProperty(['tsconfig.acceptance.json']);
  expect(JSON.parse(files['package.json'])).toMatchObject(manifest);
  const byHand = stdout.split('To do by hand:')[1];
  for (const text of [...Object.keys(theirs), 'make e2e', 'is at ^9.0.0']) expect(byHand).toContain(text);
  for (const [path] of byHand.matchAll(/node_modules\/\S+(?=\.$)/gm)) expect(existsSync(made.path(path))).toBe(true);
});

test('a package.json that cannot be read stops it before anything is written', async () => {
  const made = project({ 'package.json': '{ "name": ' });
  const { code, stderr } = await made.coldframe(['init']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('package.json is not valid')]);
  expect(Object.keys(filesOf(made))).toEqual(['package.json']);
});

test.each([
  ['tabs', '\t', '\n', ''],
  ['four spaces, Windows line ends and a byte-order mark', '    ', '\r\n', '\uFEFF'],
])('package.json keeps %s', (_, margin, eol, mark) => {
  const write = (data) =>
    mark + JSON.stringify(data, null, margin).replace('"FILES"', '["a", "b"]').replaceAll('\n', eol) + eol;
  const theirs = { name: 'x', files: 'FILES', scripts: { test: 'x' }, devDependencies: { msw: '2.15.0', zx: '1' } };
  const folder = holding('package.json', write(theirs));
  const devDependencies = { ...neededPackages(folder), ...theirs.devDependencies };
  const scripts = { test: 'x', acceptance: 'cucumber-js' };
  expect(planManifest(folder).change.text).toBe(write({ ...theirs, scripts, devDependencies }));
});

test.each([
  ['20.20.2', '^12', '^2'],
  ['22.12.0', '^13', '^3'],
  ['24.1.0', '^13', '^3'],
  ['25.0.0', '^12', '^3'],
])('on Node %s it asks for Cucumber %s and msw %s', (node, cucumber, msw) => {
  const needed = neededPackages(ROOT, node);
  expect([needed['@cucumber/cucumber'], needed.msw].map((range) => range.split('.')[0])).toEqual([cucumber, msw]);
});

test('editor settings keep their comments, values and globs', () => {
  const lines = ['// team', '"editor.rulers": [80, 120], // wide', '"mine/*.js" // old', '/* last */'];
  const text = `{\n  ${lines[0]}\n  ${lines[1]}\n  "cucumber.glue": [\n    ${lines[2]}\n  ],\n  ${lines[3]}\n}\n`;
  const edited = planEditorSettings(holding('.vscode/settings.json', text)).text;
  for (const line of lines) expect(edited).toContain(line);
  expect(edited).toContain(`${lines[0]}\n  ${lines[1]}`);
  expect(parse(edited)).toEqual({
    'editor.rulers': [80, 120],
    'cucumber.features': ['features/**/*.feature'],
    'cucumber.glue': expect.arrayContaining(['mine/*.js', 'step-definitions/**/*.ts']),
  });
});

test.each(['', '// only a comment', '{}'])('editor settings that hold %j get the globs', (text) => {
  const edited = planEditorSettings(holding('.vscode/settings.json', text)).text;
  expect(Object.keys(parse(edited)).sort()).toEqual(['cucumber.features', 'cucumber.glue']);
  expect(edited).toContain(text.replace('{}', ''));
});

test.each(['{ "a": ', '[]', '{ "cucumber.glue": "x" }'])('editor settings that hold %j are left alone', (text) => {
  const change = planEditorSettings(holding('.vscode/settings.json', text));
  expect([change.text, change.byHand]).toEqual([undefined, [expect.stringContaining('cucumber.glue')]]);
});

test.each([
  ['node_modules\r\ndist', 'node_modules\r\ndist\r\nreports/\r\n'],
  ['/reports/*\n**/node_modules/\n', undefined],
])('.gitignore gains only what it lacks: %j', (text, edited) => {
  expect(planGitignore(holding('.gitignore', text)).text).toBe(edited);
});
