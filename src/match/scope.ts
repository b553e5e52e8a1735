import { randomBytes } from 'node:crypto';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { toValue } from '../values/to-value.ts';
import type { Value } from '../values/value.ts';
import { follow } from './select-path.ts';

const BUILT_IN_NAMES = ['any', 'absent', 'null', 'uuid', 'now'];

export function checkVariableName(name: string): void {
  if (BUILT_IN_NAMES.includes(name)) {
    throw new ColdframeError(
      `A variable cannot be called "${name}", since {{${name}}} is built in. Choose another name.`,
    );
  }
  if (!/^[\p{L}_][\p{L}\p{M}\d_-]*$/u.test(name)) {
    throw new ColdframeError(
      `"${name}" cannot name a variable. Use letters, digits, "_" and "-", and start with a letter.`,
    );
  }
}

/** The variables of one scenario. */
export class Scope {
  readonly #variables = new Map<string, Value>();
  readonly #env: Readonly<Record<string, string | undefined>>;
  // 64 random bits as lower-case letters and digits, which no URL, address or SQL name has to escape or fold.
  readonly #suffix = randomBytes(8).readBigUInt64BE().toString(36).padStart(13, '0');

  constructor({ env = {} }: { env?: Readonly<Record<string, string | undefined>> } = {}) {
    this.#env = env;
  }

  /** A variable, or a part of one: `ride.stops[0].name`. */
  get(name: string): Value {
    const [root, rest] = splitName(name);
    if (!this.#variables.has(root)) {
      const hint = suggest(root, [...this.#variables.keys(), ...BUILT_IN_NAMES]);
      const none = this.#variables.size === 0 ? ' This scenario has set none so far, and each starts anew.' : '';
      throw new ColdframeError(
        `Unknown variable "${root}" in {{${name}}}.${none} ${hint} For a literal "{{", write "{{{{".`,
      );
    }
    const selection = follow(this.#variables.get(root), root, rest);
    if ('whyMissing' in selection) throw new ColdframeError(`{{${name}}} has no value: ${selection.whyMissing}`);
    return selection.value;
  }

  has(name: string): boolean {
    const [root, rest] = splitName(name);
    return follow(this.#variables.get(root), root, rest).value !== undefined;
  }

  /** Keeps a copy of the value. Placeholders inside it are never expanded. */
  set(name: string, value: unknown): void {
    checkVariableName(name);
    if (value === undefined) throw new ColdframeError(`The variable "${name}" cannot be set to undefined.`);
    this.#variables.set(name, toValue(value));
  }

  /** @internal */
  entries(): Iterable<[string, Value]> {
    return this.#variables.entries();
  }

  /** Stores the captures of a comparison. */
  setAll(values: Readonly<Record<string, unknown>>): void {
    for (const [name, value] of Object.entries(values)) this.set(name, value);
  }

  /** What `{{env NAME}}` stands for. */
  env(name: string): string {
    const value = Object.hasOwn(this.#env, name) ? this.#env[name] : undefined;
    if (value !== undefined) return value;
    throw new ColdframeError(`The environment variable "${name}" is not set. ${suggest(name, Object.keys(this.#env))}`);
  }

  /** What `{{unique text}}` stands for. An e-mail address keeps its domain. */
  unique(text: string): string {
    const at = text.lastIndexOf('@');
    return at > 0 ? text.slice(0, at) + this.#suffix + text.slice(at) : text + this.#suffix;
  }
}

function splitName(name: string): [root: string, rest: string] {
  const end = name.search(/[.[]|$/);
  return [name.slice(0, end), name.slice(end)];
}
