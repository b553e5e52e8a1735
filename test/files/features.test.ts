import { renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { checkDescriptions, checkFeatureBytes } from '../../src/cucumber/feature-files.ts';
import { checkOutlines } from '../../src/cucumber/outline-columns.ts';
import { project } from '../support/project.ts';
import { verdicts } from '../support/verdicts.ts';

const gherkin = createRequire(createRequire(import.meta.url).resolve('@cucumber/cucumber'))('@cucumber/gherkin');

function check(content) {
  checkFeatureBytes(Buffer.from(content), 'a.feature');
  const parser = new gherkin.Parser(new gherkin.AstBuilder(() => ''), new gherkin.GherkinClassicTokenMatcher());
  const { feature } = parser.parse(String(content));
  checkDescriptions(feature, feature.language, 'a.feature');
  checkOutlines(feature.children, 'a.feature');
}

const CLEAN = 'Feature: F\nScenario: Zoë\nGiven a\nThen b\n';

test.for([
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'), 'a.feature is UTF-16'],
  ['UTF-16 without a mark', Buffer.from('Feature: F', 'utf16le'), 'a.feature:1 holds a NUL'],
  ['a code page', Buffer.from(CLEAN, 'latin1'), 'a.feature:2 is not valid UTF-8'],
  ['CR line ends', CLEAN.replaceAll('\n', '\r'), 'a.feature:1 ends in a CR'],
  ['a no-break space', CLEAN.replace('Given ', 'Given\u00a0'), 'a.feature:2: Cucumber takes "Given\u00a0a"'],
  ['steps in lower case', CLEAN.replace('Given', 'given').replace('Then', 'then'), '"given a"'],
  ['a heading in lower case', CLEAN.replace('Scenario', 'scenario'), '"scenario: Zoë"'],
  ['a misspelt heading', CLEAN.replace('Scenario', 'Senario'), '"Senario: Zoë"'],
  ['a misspelt first step', CLEAN.replace('Given a', 'Givn "a" is down'), 'takes "Givn "a" is down"'],
  ['swapped letters', CLEAN.replace('Given a', 'Wehn I pay'), 'takes "Wehn I pay"'],
  ['a first step in lower case', CLEAN.replace('Given a', 'given I pay'), 'takes "given I pay"'],
  [
    'a misspelt column',
    `${CLEAN}And <idd>\nExamples:\n| id |\n| 7 |`,
    'a.feature:5: the examples have no column <idd>',
  ],
  ['French spacing', '# language: fr\nFonctionnalité: F\nScénario : S\nSoit a', '"Scénario : S"'],
  ['a full-width colon', '# language: zh-CN\n功能: F\n场景：S\n假如a', '"场景：S"'],
])('a feature with %s is refused', ([, content, message]) => {
  expect(() => check(content)).toThrow(message);
});

test.each([
  ['prose that quotes', 'Feature: F\nScenario: S\nGive "Ana" a ride.\nGiven a'],
  [
    'markup, and a column that is only a remark',
    `${CLEAN}And <ids><id></ids> <br> <notes>x</notes>\nExamples:\n| id | note |\n| 7 | x |`,
  ],
])('%s is no slip', (_, content) => {
  expect(() => check(content)).not.toThrow();
});

test('prose is left alone', () => {
  const prose = 'Feature: F\nWhen it rains, fares rise.\nexample: a storm\nScenario: S\nwhen it hails\n* too\nGiven a';
  expect(() => check(prose)).not.toThrow();
});

test('built-in steps run in other languages, with a byte-order mark and CRLF, in a folder of any name', async () => {
  const sql = (when, then, expected) =>
    `${when}I run the SQL:\n"""\nselect 'Zoë' as a\n"""\n${then}the response equals:\n"""\n[{ "a": "${expected}" }]\n"""\n`;
  const german = `\uFEFF# language: de\nFunktionalität: F\nSzenario: richtig\n${sql('Wenn ', 'Dann ', 'Zoë')}Szenario: falsch\n${sql('Wenn ', 'Dann ', 'Zoe')}`;
  const made = project({
    'environments/coldframe.yml': 'databases: { db: { type: postgres } }',
    'features/größe 1.feature': Buffer.from(german.replaceAll('\n', '\r\n')),
    'features/機能.feature': `# language: ja\n機能: F\nシナリオ: 正しい\n${sql('もし', 'ならば', 'Zoë')}`,
  });
  const folder = `${made.folder} (копия) é #1 [旧] 100%`;
  renameSync(made.folder, folder);
  made.folder = folder;
  const { output } = await made.cucumber();
  expect(verdicts(made), output).toMatchObject({
    richtig: { status: 'PASSED' },
    falsch: { status: 'FAILED', message: expect.stringContaining('Zoë') },
    正しい: { status: 'PASSED' },
  });
});

test.for([
  [CLEAN.replaceAll('\n', '\r'), 'ends in a CR'],
  [CLEAN.replace('Scenario', 'Scenario '), 'would not run'],
])('one misread file among good ones ends the run (%#)', async ([content, message]) => {
  const made = project({
    'features/good.feature': 'Feature: F\nScenario: S',
    'features/odd.feature': Buffer.from(content),
  });
  const { code, stderr } = await made.cucumber();
  expect(code).toBe(1);
  expect(stderr).toMatch(new RegExp(`^coldframe: features/odd.feature:1.*${message}`));
});
