/// <reference types="chai" preserve="true" />
import { compareData, failureMessage, VERBS } from './assert-match.ts';
import { compilePattern } from './compile.ts';
import { describePattern } from './pattern.ts';
import { Scope } from './scope.ts';
import type { Mode } from './walk.ts';

declare global {
  namespace Chai {
    interface Assertion {
      /** Objects may have more keys; arrays have the same length and order. */
      matchJson(expected: unknown, scope?: Scope): Assertion;
      /** As `matchJson`, with no extra key at any depth. */
      equalJson(expected: unknown, scope?: Scope): Assertion;
      /** Each expected element matches a different element, in any order. */
      containJson(expected: unknown, scope?: Scope): Assertion;
      /** As `containJson`, with nothing left over. */
      containExactlyJson(expected: unknown, scope?: Scope): Assertion;
    }
  }
}

const METHODS: Readonly<Record<string, Mode>> = {
  matchJson: 'matches',
  equalJson: 'equals',
  containJson: 'contains',
  containExactlyJson: 'contains exactly',
};

/** `chai.use(coldframeChai)` adds Coldframe's comparison to `expect` and `should`. */
export function coldframeChai(chai: Chai.ChaiStatic, { flag }: Chai.ChaiUtils): void {
  for (const [name, mode] of Object.entries(METHODS)) {
    chai.Assertion.addMethod(name, function (this: object, expected: unknown, scope: Scope = new Scope()): void {
      const pattern = compilePattern(expected, scope);
      const comparison = compareData(flag(this, 'object'), pattern, mode);
      if (comparison.ok !== Boolean(flag(this, 'negate'))) {
        scope.setAll(comparison.captures);
        return;
      }
      const message = comparison.ok
        ? `The value should not ${VERBS[mode]} ${describePattern(pattern)}, but it does.`
        : failureMessage('The value', mode, comparison);
      // Not this.assert(), which would expand "#{this}" in the data and attach a diff of its own.
      const label: string | undefined = flag(this, 'message');
      throw new chai.AssertionError(label ? `${label}: ${message}` : message, undefined, flag(this, 'ssfi'));
    });
  }
}

export default coldframeChai;
