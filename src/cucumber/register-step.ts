import { defineStep } from '@cucumber/cucumber';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { type BuiltInStep, fullNotation } from './built-in-step.ts';
import { currentStep } from './current-step.ts';
import { guardStep } from './guard-steps.ts';
import { type CompiledNotation, compileNotation } from './notation.ts';
import { StepInput } from './step-input.ts';
import type { ColdframeWorld } from './world.ts';

export function registerStep(step: BuiltInStep): void {
  const { regExp, groups } = compileNotation(fullNotation(step));

  function definition(this: ColdframeWorld, ...args: unknown[]): Promise<unknown> | undefined {
    const run = guardStep(this, async () => {
      const current = currentStep(this);
      if (!current) throw new ColdframeError('A built-in step can only be run by Cucumber.');
      const input = new StepInput(slotsOf(args, groups), current.argument, this.scenario, current.featureFile);
      // Not returned: Cucumber would take "skipped" or "pending" for a verdict.
      await step.run(this.scenario, input);
    });
    const last = args[groups.length];
    if (typeof last !== 'function') return run;
    run.then((verdict) => last(null, verdict), last as (error: unknown) => void);
    return undefined;
  }
  // Cucumber checks a definition's length. With this one, the last parameter is the doc string or table when the step
  // has one and a callback when it has none, so one definition serves both and can say what is wrong with either.
  Object.defineProperty(definition, 'length', { value: groups.length + 1 });
  // Every wait in a built-in step has a deadline of its own, which Cucumber's must not cut short.
  defineStep(regExp, { timeout: -1 }, definition);
}

function slotsOf(args: readonly unknown[], groups: CompiledNotation['groups']): Map<string, string> {
  const slots = new Map<string, string>();
  for (const [index, { name, isQuoted }] of groups.entries()) {
    const text = args[index];
    if (typeof text === 'string') slots.set(name, isQuoted ? unquote(text) : text);
  }
  return slots;
}

/** Only the quote itself is escaped, so that `{{matching \d+}}` needs no second backslash. */
function unquote(quoted: string): string {
  const quote = quoted.charAt(0);
  return quoted.slice(1, -1).replaceAll(`\\${quote}`, quote);
}
