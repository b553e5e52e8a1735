import { defineStep } from '@cucumber/cucumber';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { type BuiltInStep, fullNotation } from './built-in-step.ts';
import { currentStep, ours } from './current-step.ts';
import { guardStep } from './guard-steps.ts';
import { type CompiledNotation, compileNotation } from './notation.ts';
import { StepInput } from './step-input.ts';
import type { ColdframeWorld } from './world.ts';

/** Enough for Cucumber's own frames and the first of ours. */
const FRAMES_TO_DEFINITION = 5;

export function registerSteps(steps: readonly BuiltInStep[]): void {
  // Cucumber finds each definition's place by formatting and parsing a whole stack.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = FRAMES_TO_DEFINITION;
  try {
    steps.forEach(registerStep);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function registerStep(step: BuiltInStep): void {
  const notation = fullNotation(step);
  let compiled: CompiledNotation | undefined;

  // Cucumber checks a definition's length. The one parameter is the doc string or table when the step has one, and a
  // callback when it has none, so one definition serves both and can say what is wrong with either.
  function definition(this: ColdframeWorld, last: unknown): Promise<unknown> | undefined {
    const run = guardStep(this, async () => {
      const current = currentStep(this);
      if (!current) throw new ColdframeError('A built-in step can only be run by Cucumber.');
      compiled ??= compileNotation(notation);
      const input = new StepInput(
        slotsOf(current.text, compiled),
        current.argument,
        this.scenario,
        current.featureFile,
      );
      // Not returned: Cucumber would take "skipped" or "pending" for a verdict.
      await step.run(this.scenario, input);
    });
    if (typeof last !== 'function') return run;
    run.then((verdict) => last(null, verdict), last as (error: unknown) => void);
    return undefined;
  }
  // Cucumber gets no groups: it would locate, convert and report each one, which takes longer than many a step.
  const { regExp } = compileNotation(notation, { captures: false });
  // Every wait in a built-in step has a deadline of its own, which Cucumber's must not cut short.
  defineStep(regExp, { timeout: -1 }, ours(definition));
}

function slotsOf(stepText: string, { regExp, groups }: CompiledNotation): Map<string, string> {
  const [, ...captured] = regExp.exec(stepText) ?? [];
  const slots = new Map<string, string>();
  for (const [index, { name, isQuoted }] of groups.entries()) {
    const text = captured[index];
    if (typeof text === 'string') slots.set(name, isQuoted ? unquote(text) : text);
  }
  return slots;
}

/** Only the quote itself is escaped, so that `{{matching \d+}}` needs no second backslash. */
function unquote(quoted: string): string {
  const quote = quoted.charAt(0);
  return quoted.slice(1, -1).replaceAll(`\\${quote}`, quote);
}
