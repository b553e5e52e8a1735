import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { formatPath } from '../values/path.ts';
import { isValueArray, isValueObject, memberOf, type Value } from '../values/value.ts';
import { showValue } from './show.ts';

export const EVERY = Symbol('every member');
type Step = string | number | typeof EVERY;
type Selection =
  { readonly value: Value } | { readonly value?: undefined; readonly whyMissing: string; readonly stepsLeft: number };

const STEP =
  /(\.\*|\[\*\])|\.([\p{L}\p{M}\d_$@:-]+)|\[(-?\d+)\]|\[(?:'((?:[^'\\]|\\['\\])*)'|"((?:[^"\\]|\\["\\])*)")\]/uy;

/** Undefined when nothing is there. A path with a wildcard gives an array. */
export function selectPath(value: Value | undefined, path: string): Value | undefined {
  return follow(value, '$', belowRoot(path)).value;
}

/** A sentence on where the path leaves the value, with the nearest key. Empty when the path exists. */
export function explainMissingPath(value: Value | undefined, path: string): string {
  const selection = follow(value, '$', belowRoot(path));
  return 'whyMissing' in selection ? selection.whyMissing : '';
}

/** Whether the path leaves the value before its last step. */
export function lacksParent(value: Value | undefined, path: string): boolean {
  const selection = follow(value, '$', belowRoot(path));
  return 'stepsLeft' in selection && selection.stepsLeft > 0;
}

/** Keys, indexes and wildcards, for code that follows a path through a schema. */
export function stepsOf(path: string): Step[] {
  return parseSteps('$', belowRoot(path));
}

function belowRoot(path: string): string {
  if (/^\$($|[.[])/.test(path)) return path.slice(1);
  throw new ColdframeError(`The path "${path}" must start with "$", as in "$.items[0].id".`);
}

/** Follows steps such as `.items[0]` from a value that messages call `root`. */
export function follow(start: Value | undefined, root: string, path: string): Selection {
  const steps = parseSteps(root, path);
  if (start === undefined) return { whyMissing: 'There is no value to look in.', stepsLeft: steps.length };
  let values = [start];
  let walked = root;
  let isList = false;
  for (const [index, step] of steps.entries()) {
    const next = values.flatMap((value) => membersAt(value, step));
    const [first] = values;
    const isEmptyContainer = step === EVERY && (isValueArray(first) || isValueObject(first));
    if (first !== undefined && next.length === 0 && !isEmptyContainer) {
      return { whyMissing: explain(first, walked, step), stepsLeft: steps.length - index - 1 };
    }
    values = next;
    isList ||= step === EVERY;
    walked = step === EVERY ? `${walked}[*]` : formatPath([step], walked);
  }
  return { value: isList ? values : (values[0] ?? null) };
}

function parseSteps(root: string, path: string): Step[] {
  const steps: Step[] = [];
  for (let at = 0; at < path.length; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const found = STEP.exec(path);
    if (!found) {
      throw new ColdframeError(
        `The path "${root}${path}" is not understood from "${path.slice(at)}" on. ` +
          `A path is made of .name, ['any name'], [0], [-1] and [*]; there are no filters, slices or "..".`,
      );
    }
    const [, every, name, index, singleQuoted, doubleQuoted = ''] = found;
    if (every) steps.push(EVERY);
    else steps.push(index ? Number(index) : (name ?? (singleQuoted ?? doubleQuoted).replace(/\\(.)/g, '$1')));
  }
  return steps;
}

function membersAt(value: Value, step: Step): readonly Value[] {
  if (step === EVERY) return isValueArray(value) || isValueObject(value) ? Object.values(value) : [];
  const member = memberOf(value, isValueArray(value) && /^\d+$/.test(String(step)) ? Number(step) : step);
  return member === undefined ? [] : [member];
}

function explain(value: Value, walked: string, step: Step): string {
  if (isValueObject(value) && typeof step === 'string') {
    return `${walked} has no key "${step}". ${suggest(step, Object.keys(value))}`;
  }
  if (isValueArray(value) && typeof step === 'number') {
    return `${walked} has no element ${step}: its length is ${value.length}.`;
  }
  const wanted = typeof step === 'string' ? `an object with the key "${step}"` : 'an array';
  return `${walked} is ${showValue(value)}, not ${wanted}.`;
}
