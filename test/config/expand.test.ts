import fc from 'fast-check';
import { expect, it } from 'vitest';
import { expand } from '../../src/config/expand.ts';

const seeded = { seed: 20_417, numRuns: 500 };
const awkward = fc.string({ unit: fc.constantFrom(...'${}:-+?A_.1 \né') });

function run(text, variables = { SET: 'v', EMPTY: '' }) {
  const problems = [];
  const value = expand(text, {
    variables,
    reference: () => '<reference>',
    report: (problem) => problems.push(problem),
  });
  return problems.length > 0 ? { problems } : value;
}

it.each([
  ['$SET/${SET}x', 'v/vx'],
  ['$$SET $$$SET $${SET}', '$SET $v ${SET}'],
  ['5$ $1 $(a) $', '5$ $1 $(a) $'],
  ['${NO:-${NO-${SET}}}!', 'v!'],
  ['${SET:-$NO}', 'v'],
  ['${NO:-{"a":{}}}', '{"a":{}}'],
  ['${NO:-a.b}', 'a.b'],
  ['${NO-a.b}', '<reference>'],
  ['${SET:?why} ${EMPTY?why}', 'v '],
])('expands %j', (text, value) => {
  expect(run(text)).toBe(value);
});

it.each([
  ['$NO', 'NO, which is not set'],
  ['$constructor', 'constructor, which is not set'],
  ['${EMPTY:?why}', 'EMPTY, which is empty: why'],
  ['${NO?}', 'NO, which is not set'],
  ['${SET', 'never closed'],
  ['${}', 'neither a variable'],
  ['${SET/a/b}', 'neither a variable'],
])('refuses %j', (text, problem) => {
  expect(run(text)).toEqual({ problems: [expect.stringContaining(problem)] });
});

it('gives back any text whose dollars are doubled', () => {
  fc.assert(
    fc.property(awkward, (text) => run(text.split('$').join('$$')) === text),
    seeded,
  );
});

it('never expands what a variable holds', () => {
  fc.assert(
    fc.property(awkward, (A) => run('$A|${NO:-${A}}', { A }) === `${A}|${A}`),
    seeded,
  );
});

it('agrees with a table of the operators, however they nest', () => {
  const outcomes = {
    ':-': (word) => ({ SET: 'v', EMPTY: word, NO: word }),
    '-': (word) => ({ SET: 'v', EMPTY: '', NO: word }),
    ':+': (word) => ({ SET: word, EMPTY: '', NO: '' }),
    '+': (word) => ({ SET: word, EMPTY: word, NO: '' }),
  };
  const { sequence } = fc.letrec((tie) => ({
    sequence: fc
      .array(tie('part'), { maxLength: 3 })
      .map((parts) => [0, 1].map((side) => parts.map((part) => part[side]).join(''))),
    part: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(['a', 'a'], [':-', ':-'], ['$$', '$'], ['$SET ', 'v '], ['{}', '{}']),
      fc
        .tuple(fc.constantFrom('SET', 'EMPTY', 'NO'), fc.constantFrom(...Object.keys(outcomes)), tie('sequence'))
        .map(([name, operator, [text, value]]) => [`\${${name}${operator}${text}}`, outcomes[operator](value)[name]]),
    ),
  }));
  fc.assert(
    fc.property(sequence, ([text, value]) => run(text) === value),
    seeded,
  );
});
