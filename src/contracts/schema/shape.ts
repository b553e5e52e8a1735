import { isNumeric } from '../../values/number.ts';
import type { SpecNode } from '../spec-node.ts';

const COMBINERS = ['allOf', 'oneOf', 'anyOf'];

/** A schema, and all those that apply to the same value by `$ref` or by one of `combiners`. */
export function facetsOf(schemas: readonly SpecNode[], combiners = COMBINERS): SpecNode[] {
  const facets = new Map<string, SpecNode>();
  const visit = (schema: SpecNode): void => {
    if (!schema.exists || facets.has(schema.id)) return;
    facets.set(schema.id, schema);
    if (schema.get('$ref').exists) visit(schema.get('$ref').target());
    for (const combiner of combiners) schema.get(combiner).items().forEach(visit);
  };
  schemas.forEach(visit);
  return [...facets.values()];
}

/** What some schemas say of a value's outline, which is needed to read text as that value. */
export class Shape {
  readonly #facets: readonly SpecNode[];

  constructor(...schemas: SpecNode[]) {
    this.#facets = facetsOf(schemas);
  }

  get propertyNames(): string[] {
    return this.#each('properties').flatMap((properties) => properties.members().map(({ key }) => key));
  }

  /** Whether it describes properties beside those that it names. */
  get isOpen(): boolean {
    return this.propertyNames.length === 0 || this.#each('additionalProperties').some(({ value }) => value !== false);
  }

  get items(): Shape {
    return new Shape(...this.#each('items'));
  }

  property(name: string): Shape {
    const named = this.#each('properties').map((properties) => properties.get(name));
    return new Shape(...(named.some(({ exists }) => exists) ? named : this.#each('additionalProperties')));
  }

  names(type: 'string' | 'number' | 'boolean' | 'array' | 'object'): boolean {
    const written = this.#each('type').flatMap(({ value }) => [value].flat());
    const samples = [...this.#each('const'), ...this.#each('enum').flatMap((choices) => choices.items())];
    return (
      written.some((name) => name === type || (name === 'integer' && type === 'number')) ||
      samples.some(({ value }) => value !== null && (isNumeric(value) ? 'number' : typeof value) === type) ||
      (type === 'object' && ['properties', 'required'].some((keyword) => this.#each(keyword).length > 0)) ||
      (type === 'array' && this.#each('items').length > 0)
    );
  }

  #each(keyword: string): SpecNode[] {
    return this.#facets.map((facet) => facet.get(keyword)).filter(({ exists }) => exists);
  }
}
