import { nearMiss } from '../errors/nearest.ts';
import type { Variables } from './config.ts';
import type { Reference } from './references.ts';

export interface Expansion {
  readonly variables: Variables;
  /** Gives the text that stands for a reference, or reports why there can be none here. */
  reference(reference: Omit<Reference, 'place'>): string;
  /** The problem completes a sentence that starts with the key. Expansion goes on, so that all are found. */
  report(problem: string): void;
}

const NAME = /^[A-Za-z_]\w*/;
const VARIABLE = /^([A-Za-z_]\w*)(?:(:?)([-?+])(.*))?$/s;
const REFERENCE = /^[\w-]+(\.[\w-]+)+$/;
const LITERAL_DOLLAR = 'For a plain "$", write "$$"';

/** Expands variables by Compose's rules. What a variable holds is never expanded again. */
export function expand(text: string, expansion: Expansion): string {
  let result = '';
  let from = 0;
  for (let at = text.indexOf('$'); at >= 0; at = text.indexOf('$', from)) {
    result += text.slice(from, at);
    const rest = text.slice(at + 1);
    const name = NAME.exec(rest)?.[0];
    if (name) {
      result += required(name, expansion);
      from = at + 1 + name.length;
    } else if (rest.startsWith('{')) {
      const end = closingBrace(rest);
      if (end < 0) {
        expansion.report(`has a "\${" that is never closed. ${LITERAL_DOLLAR}`);
        return result;
      }
      result += expandBraces(rest.slice(1, end), expansion);
      from = at + end + 2;
    } else {
      result += '$';
      from = at + (rest.startsWith('$') ? 2 : 1);
    }
  }
  return result + text.slice(from);
}

/** Braces pair up, so a default may hold JSON or another variable. */
function closingBrace(text: string): number {
  let depth = 0;
  for (const brace of text.matchAll(/[{}]/g)) {
    depth += brace[0] === '{' ? 1 : -1;
    if (depth === 0) return brace.index;
  }
  return -1;
}

function expandBraces(inside: string, expansion: Expansion): string {
  if (REFERENCE.test(inside)) {
    const [resource = '', ...property] = inside.split('.');
    return expansion.reference({ resource, property });
  }
  const [, name, colon, operator, operand = ''] = VARIABLE.exec(inside) ?? [];
  if (name === undefined) {
    expansion.report(
      `has \${${inside}}, which is neither a variable, such as \${NAME:-default}, nor a reference, such as \${db.url}. ${LITERAL_DOLLAR}`,
    );
    return '';
  }
  if (!operator) return required(name, expansion);
  const value = variableValue(expansion.variables, name);
  const isSet = value !== undefined && !(colon && value === '');
  if (operator === '+') return isSet ? expand(operand, expansion) : '';
  if (isSet) return value;
  if (operator === '-') return expand(operand, expansion);
  const state = value === undefined ? 'not set' : 'empty';
  expansion.report(`needs the variable ${name}, which is ${state}${operand && `: ${expand(operand, expansion)}`}`);
  return '';
}

function required(name: string, { variables, report }: Expansion): string {
  const value = variableValue(variables, name);
  if (value !== undefined) return value;
  const meant = nearMiss(name, Object.keys(variables));
  const advice = `Set it, or give a default, as in \${${name}:-value}. ${LITERAL_DOLLAR}`;
  report(`uses the variable ${name}, which is not set. ${meant ? `Did you mean "${meant}"?` : advice}`);
  return '';
}

/** Own keys only, so that $constructor is not set. */
export function variableValue(variables: Variables, name: string): string | undefined {
  return Object.hasOwn(variables, name) ? variables[name] : undefined;
}
