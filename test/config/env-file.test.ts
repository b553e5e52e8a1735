import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readEnvFile } from '../../src/config/env-file.ts';
import { referencesIn } from '../../src/config/references.ts';
import { refusal, write } from './project.ts';

const read = (content, options) => readEnvFile(join(write({ 'a.env': content }), 'a.env'), { SET: 'v' }, options);

it.each([
  ['# note\n\n  export A = b c  # note', { A: 'b c' }],
  ['A=b#c\nB=#d\nC= # note\nD=', { A: 'b#c', B: '#d', C: '', D: '' }],
  ['A: b\nexport=1\nlog.level=a=b', { A: 'b', export: '1', 'log.level': 'a=b' }],
  ['A="b # c" # note', { A: 'b # c' }],
  ['A="\\t\\n\\"\\\\\\$SET \\d $SET"', { A: '\t\n"\\$SET \\d v' }],
  ["A='$SET \\n it\\'s'", { A: "$SET \\n it's" }],
  ['A=C:\\new\\$SET', { A: 'C:\\new\\v' }],
  ['A="b\n# c"\nB=\'d\ne\'', { A: 'b\n# c', B: 'd\ne' }],
  ['SET\nUNSET # note', { SET: 'v' }],
  ['A=1\nA=${A}2\nSET=own\nB=$SET', { A: '12', SET: 'own', B: 'v' }],
  ['\uFEFFA=é\r\nB="c\r\nd"\r\n', { A: 'é', B: 'c\nd' }],
])('reads %j', (content, values) => {
  expect(read(content)).toEqual(values);
});

it.each([
  ['A="a\nb"\nB="secret', /^a.env:3: B has a quote \("\) that is never closed/],
  ['A="secret"secret', /^a.env:1: A has text after its closing quote/],
  ['\nmy secret=1', /^a.env:2: expected NAME=value/],
  ['A=$NO\nB=$NEITHER', /^a.env:1: A uses the variable NO.*\na.env:2: B uses the variable NEITHER/],
  ['A=${db.url}', /^a.env:1: A uses \$\{db.url\}, but/],
])('refuses %j, showing no value', (content, message) => {
  expect(refusal(() => read(content))).toMatch(message);
  expect(refusal(() => read(content))).not.toContain('secret');
});

it("takes references in a service's file", () => {
  expect(referencesIn(read("A='${no.url}'\nB=${db.url}", { references: true }))).toEqual([
    { resource: 'db', property: ['url'], place: expect.stringMatching(/a.env:2$/) },
  ]);
});

it('reads back any values, however they are quoted and laid out', () => {
  const value = fc.string({ unit: fc.constantFrom(...'aSET n\t\n"\'\\$#{}=:é😀') });
  const doubleQuoted = (text) => `"${text.replace(/["\\$]/g, '\\$&')}"`;
  const written = fc.oneof(
    value.map((text) => [text, doubleQuoted(text)]),
    value.map((text) => [text, doubleQuoted(text).replaceAll('\n', '\\n')]),
    value.map((text) => text.replaceAll('\\', '')).map((text) => [text, `'${text.replaceAll("'", "\\'")}'`]),
    value.map((text) => text.replace(/[\n#"']/g, '').trim()).map((text) => [text, text.split('$').join('$$')]),
  );
  const line = fc.tuple(
    fc.constantFrom('', '  ', 'export ', '# "\n'),
    fc.constantFrom('=', ' = ', ': '),
    written,
    fc.constantFrom('', ' ', " # it's $NO"),
  );
  fc.assert(
    fc.property(fc.array(line), fc.constantFrom('\n', '\r\n'), (lines, end) => {
      const content = lines.map(([before, is, [, text], after], n) => `${before}V${n}${is}${text}${after}`).join(end);
      expect(read(content)).toEqual(Object.fromEntries(lines.map(([, , [text]], n) => [`V${n}`, text])));
    }),
    { seed: 20_417, numRuns: 200 },
  );
});
