// The Cucumber extension for editors reads step definitions from source text, and runs nothing. It offers a regular
// expression for completion only once a feature uses it, so each wording is spelt out as a Cucumber expression.
import { type BuiltInStep, fullNotation } from '../cucumber/built-in-step.ts';
import { parseNotation, SLOTS, type SlotType, type Token, thirdPerson } from '../cucumber/notation.ts';
import { stepGroups } from '../cucumber/steps/index.ts';

const CUCUMBERS_OWN: Partial<Record<SlotType, string>> = { quoted: 'string', int: 'int', word: 'word', value: '' };

/** The text of the file that `cucumber.glue` names. */
export function editorGlue(): string {
  const types = (Object.keys(SLOTS) as SlotType[])
    .filter((type) => CUCUMBERS_OWN[type] === undefined)
    .map((type) => `defineParameterType({ name: '${parameterName(type)}', regexp: ${new RegExp(SLOTS[type])} });`);
  const steps = Object.values<readonly BuiltInStep[]>(stepGroups).flat().map(definitions);
  const head = "// Coldframe's built-in steps, for editors to read. This file is generated, and never run.";
  return `${[head, types.join('\n'), ...steps].join('\n\n')}\n`;
}

function definitions(step: BuiltInStep): string {
  const keyword = /^(Given|When|Then)/.exec(step.example)?.[0] ?? 'Given';
  const lines = [...new Set(wordings(parseNotation(fullNotation(step))))].map(
    // A template literal, since the extension reads one as it stands and would not undo the escapes in a string.
    (expression) => `${keyword}(\`${expression}\`, () => {});`,
  );
  return [`// ${step.summary.replaceAll('\n', ' ')}`, ...lines].join('\n');
}

function wordings(tokens: readonly Token[]): string[] {
  return tokens.reduce(
    (starts, token) => starts.flatMap((start) => next(token, start).map((end) => start + end)),
    [''],
  );
}

function next(token: Token, before: string): string[] {
  switch (token.kind) {
    case 'text':
      return [token.text.replace(/[(){}/\\]/g, '\\$&')];
    case 'optional':
      return ['', ...wordings(token.tokens)];
    case 'slot':
      return [`{${parameterName(token.type)}}`];
    case 'choice':
      return token.name === 'wait' ? [token.choices.join('/')] : [...token.choices];
    case 'actor':
      return [`I ${token.verb}`, `{string} ${thirdPerson(token.verb)}`];
    case 'table':
      return [':'];
    case 'body':
      return [':', `${before.endsWith('with') ? '' : '( with)'} the file {string}`];
  }
}

/** In capitals, to keep clear of a project's own parameter types. */
function parameterName(type: SlotType): string {
  return CUCUMBERS_OWN[type] ?? type.toUpperCase();
}
