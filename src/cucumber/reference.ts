import type { BuiltInStep } from './built-in-step.ts';
import { parseNotation, type Token, thirdPerson } from './notation.ts';

/** A step as the documentation writes it: `the response [at "path"] matches|equals:`. */
export function showNotation({ notation }: BuiltInStep): string {
  return parseNotation(notation).map(show).join('');
}

function show(token: Token): string {
  switch (token.kind) {
    case 'text':
      return token.text;
    case 'optional':
      // The spaces that belong to an optional part read better outside its brackets.
      return token.tokens
        .map(show)
        .join('')
        .replace(/^( ?)(.*?)( ?)$/, '$1[$2]$3');
    case 'slot':
      if (token.type === 'times') return 'once|twice|<n> times';
      return token.type === 'quoted' ? `"${token.name}"` : `<${token.name}>`;
    case 'choice':
      return token.choices.join('|');
    case 'actor':
      return `I ${token.verb}`;
    case 'body':
    case 'table':
      return ':';
  }
}

/** Sentences on the forms that the notation leaves out. */
export function otherForms({ notation, waits }: BuiltInStep): string[] {
  const verb = /\{actor:(\w+)\}/.exec(notation)?.[1];
  const forms = [
    verb && `\`"name" ${thirdPerson(verb)}\``,
    notation.includes('{body}') && '`the file "path"`',
    waits && '`within …,` or `for …,`',
  ].filter(Boolean);
  return forms.length > 0 ? [`Also with: ${forms.join('; ')}.`] : [];
}
