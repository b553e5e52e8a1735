import { suggest } from '../../errors/nearest.ts';
import type { SpecNode } from '../spec-node.ts';
import { type Discriminator, discriminatorOf } from './discriminator.ts';
import { type Check, choiceCheck, EXACT_KEYWORDS, exactCheck, integerFormatCheck } from './exact-checks.ts';
import { ANNOTATIONS, COMBINED, KEYWORDS, ONE_SCHEMA, PLAIN, SCHEMA_LISTS, SCHEMA_MAPS } from './keywords.ts';
import { facetsOf } from './shape.ts';

export type Direction = 'request' | 'response';
export type JsonSchema = Record<string, unknown>;

export interface Dialect {
  readonly version: '3.0' | '3.1';
  readonly formats: readonly string[];
  readonly unchecked: readonly string[];
}

/** Turns OpenAPI's schemas into JSON Schema 2020-12 for ajv, and remembers where each piece came from. */
export class Translation {
  readonly schema: JsonSchema;
  /** The keyword `check` holds an index into these. */
  readonly checks: Check[] = [];
  readonly sources = new Map<unknown, SpecNode>();
  readonly #dialect: Dialect;
  readonly #forbidden: 'readOnly' | 'writeOnly';
  readonly #indexes = new Map<string, number>();
  readonly #definitions: Record<number, unknown> = {};

  constructor(root: SpecNode, direction: Direction, dialect: Dialect) {
    this.#dialect = dialect;
    this.#forbidden = direction === 'request' ? 'readOnly' : 'writeOnly';
    this.schema = { ...this.#reference(root, []), $defs: this.#definitions };
  }

  /** `excused` are properties that a schema beside this one forbids. `asParent` leaves out its alternatives. */
  #reference(target: SpecNode, excused: readonly string[], asParent = false): JsonSchema {
    const key = JSON.stringify([target.resolved() && target.id, [...new Set(excused)].sort(), asParent]);
    const known = this.#indexes.get(key);
    const index = known ?? this.#indexes.size;
    this.#indexes.set(key, index);
    if (known === undefined) this.#definitions[index] = this.#translate(target, excused, asParent);
    return { $ref: `#/$defs/${index}` };
  }

  #translate(node: SpecNode, inherited: readonly string[] = [], asParent = false): JsonSchema | boolean {
    if (typeof node.value === 'boolean') return node.value;
    const excused = [...inherited, ...this.#forbiddenProperties(node)];
    const discriminator = discriminatorOf(node);
    const reference = node.get('$ref');
    const parts: unknown[] = [
      ...(reference.exists ? [this.#reference(reference.target(), excused)] : []),
      ...node
        .get('allOf')
        .items()
        .map((part) => this.#part(part, node, excused)),
      ...(discriminator && !asParent ? [this.#choice(node, discriminator, excused)] : []),
    ];
    const isComposed = parts.length > 0 || node.get('oneOf').exists || node.get('anyOf').exists;
    const schema: JsonSchema = {};
    for (const field of node.fields()) {
      const isAlternatives = field.key === 'oneOf' || field.key === 'anyOf';
      if (field.key === discriminator?.combiner || (asParent && isAlternatives)) continue;
      const check = EXACT_KEYWORDS.includes(field.key) ? exactCheck(field, node) : undefined;
      const format = field.key === 'format' ? integerFormatCheck(field) : undefined;
      const own = check ?? format;
      if (this.#dialect.unchecked.includes(field.key === 'format' ? field.text() : field.key)) continue;
      if (own) parts.push(this.#check(own));
      else {
        const value = this.#keyword(field, excused);
        if (value !== undefined) schema[field.key] = value;
      }
    }
    if (parts.length > 0) schema.allOf = parts;
    this.sources.set(schema, node);
    if (this.#dialect.version === '3.1' || !node.get('nullable').flag()) return schema;
    // Beside `allOf: [$ref]` the flag can only mean "or null", whatever the letter of the specification says.
    if (isComposed) return { if: { type: 'null' }, else: schema };
    return Object.assign(schema, schema.type ? { type: [schema.type, 'null'].flat() } : {});
  }

  /** Undefined leaves the keyword out. */
  #keyword(field: SpecNode, excused: readonly string[]): unknown {
    const { key } = field;
    const each = (translate: (member: SpecNode) => unknown): JsonSchema =>
      Object.fromEntries(field.members().map((member) => [member.key, translate(member)]));
    if (key === 'nullable' && this.#dialect.version === '3.1') {
      throw field.error('OpenAPI 3.1 has no "nullable". Add "null" to "type", as in [string, "null"].');
    }
    if ([ANNOTATIONS, COMBINED, EXACT_KEYWORDS].some((group) => group.includes(key))) return undefined;
    if (PLAIN.includes(key)) return field.value;
    if (ONE_SCHEMA.includes(key)) return this.#translate(field);
    if (SCHEMA_MAPS.includes(key)) return each((member) => this.#translate(member));
    if (SCHEMA_LISTS.includes(key)) {
      return field.items().map((item) => this.#translate(item, key === 'prefixItems' ? [] : excused));
    }
    if (key === 'properties') return each((property) => this.#property(property));
    if (key === 'required') return field.items().flatMap((name) => (excused.includes(name.text()) ? [] : name.text()));
    if (key === '$schema' && /2020-12|oas\/3\.1/.test(field.text())) return undefined;
    if (key === 'format' && this.#dialect.formats.includes(field.text())) return field.value;
    const [noun, name, known] =
      key === 'format' ? [key, field.text(), this.#dialect.formats] : ['keyword', key, KEYWORDS];
    const hint = suggest(
      name,
      known.filter((other) => other !== name),
    ).replace(/^Known.*/, '');
    throw field.error(
      `Coldframe cannot check the ${noun} "${name}". ${hint && `${hint} `}To pass over it, list it under "openapi.unchecked".`,
    );
  }

  #property(property: SpecNode): unknown {
    const rule = this.#forbiddingRule(property);
    if (!rule) return this.#translate(property);
    return this.#check({ rule, demand: `is ${this.#forbidden}, and must be left out`, holds: () => false });
  }

  /** A child that extends the very schema that lists it as an alternative would go round for ever. */
  #part(part: SpecNode, child: SpecNode, excused: readonly string[]): unknown {
    const parent = part.resolved();
    const alternatives = [...parent.get('oneOf').items(), ...parent.get('anyOf').items()];
    const isListed = alternatives.some((alternative) => alternative.resolved().id === child.id);
    return isListed ? this.#reference(parent, excused, true) : this.#translate(part, excused);
  }

  #choice(node: SpecNode, { property, branches }: Discriminator, excused: readonly string[]): JsonSchema {
    const rule = node.get('discriminator');
    const choice = {
      type: 'object',
      required: [property],
      properties: { [property]: this.#check(choiceCheck(rule, [...branches.keys()])) },
      allOf: [...branches].map(([tag, branch]) => ({
        if: { required: [property], properties: { [property]: { const: tag } } },
        // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
        then: this.#translate(branch, excused),
      })),
    };
    this.sources.set(choice, rule);
    return choice;
  }

  #check(check: Check): JsonSchema {
    return { check: this.checks.push(check) - 1 };
  }

  #forbiddenProperties(node: SpecNode): string[] {
    return facetsOf([node], ['allOf'])
      .flatMap((facet) => facet.get('properties').members())
      .flatMap((property) => (this.#forbiddingRule(property) ? property.key : []));
  }

  #forbiddingRule(property: SpecNode): SpecNode | undefined {
    if (this.#dialect.unchecked.includes(this.#forbidden)) return undefined;
    return facetsOf([property], ['allOf'])
      .map((facet) => facet.get(this.#forbidden))
      .find((rule) => rule.flag());
  }
}
