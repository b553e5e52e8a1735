import type { SpecNode } from '../spec-node.ts';
import { facetsOf } from './shape.ts';

export interface Discriminator {
  readonly property: string;
  /** "oneOf" or "anyOf". */
  readonly combiner: string;
  readonly branches: ReadonlyMap<string, SpecNode>;
}

/** Undefined where it cannot choose among alternatives, which are then checked as if it were not there. */
export function discriminatorOf(schema: SpecNode): Discriminator | undefined {
  const written = schema.get('discriminator');
  const combiner = ['oneOf', 'anyOf'].find((name) => schema.get(name).exists);
  if (!written.exists || !combiner) return undefined;
  written.fields(['propertyName', 'mapping']);
  const property = written.get('propertyName').text();
  const mapping = written.get('mapping').members();
  const branches = new Map<string, SpecNode>();
  for (const alternative of schema.get(combiner).items()) {
    const target = alternative.get('$ref').exists ? alternative.get('$ref').target() : undefined;
    const mapped = mapping
      .filter((entry) =>
        /[#/]|\.(ya?ml|json)$/.test(entry.text()) ? entry.target().id === target?.id : entry.value === target?.key,
      )
      .map(({ key }) => key);
    const tags = [mapped, ownTags(alternative, property), target?.key ? [target.key] : []].find(({ length }) => length);
    if (!tags || tags.some((tag) => branches.has(tag))) return undefined;
    for (const tag of tags) branches.set(tag, alternative);
  }
  return { property, combiner, branches };
}

function ownTags(alternative: SpecNode, property: string): string[] {
  const declared = facetsOf([alternative], ['allOf']).map((facet) => facet.get('properties').get(property));
  return facetsOf(declared, ['allOf'])
    .flatMap((facet) => [facet.get('const'), ...facet.get('enum').items()])
    .flatMap(({ value }) => (typeof value === 'string' ? [value] : []));
}
