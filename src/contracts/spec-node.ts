import { dirname, resolve } from 'node:path';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { isValueArray, isValueObject, memberOf, type Value } from '../values/value.ts';
import type { SpecFile } from './spec-file.ts';

/** A value in an OpenAPI document that knows where it stands. One that is not written has the value undefined. */
export class SpecNode {
  readonly value: Value | undefined;
  readonly #file: SpecFile;
  readonly #keys: readonly string[];

  private constructor(file: SpecFile, keys: readonly string[], value: Value | undefined) {
    this.#file = file;
    this.#keys = keys;
    this.value = value;
  }

  static rootOf(file: SpecFile): SpecNode {
    return new SpecNode(file, [], file.value);
  }

  /** The same for every way of reaching one node. */
  get id(): string {
    return JSON.stringify([this.#file.path, ...this.#keys]);
  }

  get key(): string {
    return this.#keys.at(-1) ?? '';
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  get place(): string {
    return this.#file.place(this.#keys);
  }

  get(key: string): SpecNode {
    const index = isValueArray(this.value) && /^\d+$/.test(key) ? Number(key) : key;
    return new SpecNode(this.#file, [...this.#keys, key], memberOf(this.value, index));
  }

  members(): SpecNode[] {
    if (this.exists && !isValueObject(this.value)) throw this.error(`"${this.key}" must be a map.`);
    return Object.keys(this.value ?? {}).map((key) => this.get(key));
  }

  /** The members other than `x-` extensions. With `known`, any other name is refused. */
  fields(known?: readonly string[]): SpecNode[] {
    const fields = this.members().filter(({ key }) => !key.startsWith('x-'));
    const odd = known && fields.find(({ key }) => !known.includes(key));
    if (odd) throw odd.error(`"${odd.key}" has no meaning here. ${suggest(odd.key, known)}`);
    return fields;
  }

  items(): SpecNode[] {
    if (!this.exists) return [];
    if (!isValueArray(this.value)) throw this.error(`"${this.key}" must be a list.`);
    return this.value.map((_, index) => this.get(String(index)));
  }

  text(): string {
    if (typeof this.value === 'string') return this.value;
    throw this.error(`"${this.key}" must be text.`);
  }

  flag(otherwise = false): boolean {
    if (this.exists && typeof this.value !== 'boolean') throw this.error(`"${this.key}" must be true or false.`);
    return (this.value as boolean | undefined) ?? otherwise;
  }

  /** What the reference that this node holds points at. */
  target(): SpecNode {
    const reference = this.text();
    if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(reference)) {
      throw this.error(`"${reference}" is not fetched. Save that file beside this one, and refer to it by its path.`);
    }
    const [path = '', pointer = ''] = reference.split('#').map(percentDecoded);
    if (pointer && !pointer.startsWith('/')) throw this.error(`"${reference}" names an anchor. Use a JSON pointer.`);
    const purpose = (): string => `${this.place}: "${reference}" cannot be followed.`;
    let node = SpecNode.rootOf(path ? this.#file.open(resolve(dirname(this.#file.path), path), purpose) : this.#file);
    for (const step of pointer.split('/').slice(1)) {
      const next = node.get(step.replaceAll('~1', '/').replaceAll('~0', '~'));
      if (!next.exists) {
        throw this.error(`"${reference}" leads nowhere. ${suggest(next.key, Object.keys(node.value ?? {}))}`);
      }
      node = next;
    }
    return node;
  }

  /** This node, or the end of its chain of `$ref`s. */
  resolved(): SpecNode {
    const seen = new Set<string>();
    let node: SpecNode = this;
    while (node.get('$ref').exists) {
      if (seen.has(node.id)) throw this.error('This $ref leads back to itself.');
      seen.add(node.id);
      node = node.get('$ref').target();
    }
    return node;
  }

  error(problem: string): ColdframeError {
    return new ColdframeError(`${this.place}: ${problem}`);
  }
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
