import type { Command } from 'commander';
import type { BuiltInStep } from '../cucumber/built-in-step.ts';
import { otherForms, showNotation } from '../cucumber/reference.ts';
import { stepGroups } from '../cucumber/steps/index.ts';
import { ColdframeError, indent } from '../errors/coldframe-error.ts';

const LEGEND = '[ ] is optional, a|b is a choice, "…" and <…> are yours, and a closing : takes a doc string or table.';

export default function define(command: Command): void {
  command.argument('[filter...]', 'a group, or words that a step must all have').action((filter: string[]) => {
    const words = filter.flatMap((text) => text.toLowerCase().split(/\s+/));
    const sections = select(words).map(([group, steps]) => `# ${group}\n\n${steps.map(describe).join('\n\n')}`);
    if (sections.length === 0) {
      const groups = Object.keys(stepGroups).join(', ');
      throw new ColdframeError(`No built-in step has "${filter.join(' ')}". Try fewer words, or a group: ${groups}.`);
    }
    console.log([LEGEND, ...sections].join('\n\n'));
  });
}

function select(words: readonly string[]): [string, readonly BuiltInStep[]][] {
  const groups: [string, readonly BuiltInStep[]][] = Object.entries(stepGroups);
  const named = groups.filter(([group]) => group.toLowerCase() === words.join(' '));
  if (named.length > 0) return named;
  return groups.flatMap(([group, steps]) => {
    const fitting = steps.filter((step) => {
      const text = [group, showNotation(step), step.summary, step.example].join(' ').toLowerCase();
      return words.every((word) => text.includes(word));
    });
    return fitting.length > 0 ? [[group, fitting]] : [];
  });
}

function describe(step: BuiltInStep): string {
  return [showNotation(step), indent([step.summary, ...otherForms(step), indent(step.example)].join('\n'))].join('\n');
}
