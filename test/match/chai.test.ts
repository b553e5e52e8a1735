import * as chai from 'chai';
import { expect, it } from 'vitest';
import { coldframeChai } from '../../src/match/chai.ts';
import { assertMatch, Scope } from '../../src/match/index.ts';

chai.use(coldframeChai);

it.each([
  ['matchJson', { a: 1, b: 2 }, { a: '{{any}}' }, { a: 2 }],
  ['equalJson', { a: 1n }, { a: 1 }, {}],
  ['containJson', [1, 2], [2], [3]],
  ['containExactlyJson', [1, 2], [2, 1], [2]],
] as const)('adds %s', (method, actual, right, wrong) => {
  chai.expect(actual).to[method](right);
  chai.expect(actual).not.to[method](wrong);
  expect(() => chai.expect(actual, 'ride').to[method](wrong)).toThrow(/^ride: The value does not/);
  expect(() => chai.expect(actual).not.to[method](right)).toThrow('but it does');
});

it('uses and fills a scope, and does not let "not" hide a misspelling', () => {
  const scope = new Scope();
  chai.expect({ id: 7 }).to.matchJson({ id: '{{any as id}}' }, scope);
  chai.expect([7]).to.equalJson(['{{id}}'], scope);
  expect(() => chai.expect(1).not.to.matchJson('{{di}}', scope)).toThrow('Unknown variable');
});

it('assertMatch throws an AssertionError with one diff, and keeps captures only on success', () => {
  const scope = new Scope();
  const wrong = () => assertMatch({ a: 1, b: 2 }, 'matches', { a: '{{any as a}}', b: 3 }, scope, 'The response');
  const error = chai.expect(wrong).to.throw(chai.AssertionError);
  error.and.includes({ message: 'The response does not match what was expected:\n  $.b: expected 3, got 2' });
  error.and.does.not.have.any.keys('actual', 'expected');
  expect(scope.has('a')).toBe(false);
  assertMatch({ a: 1 }, 'matches', { a: '{{any as a}}' }, scope);
  expect(scope.get('a')).toBe(1);
});
