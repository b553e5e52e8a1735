import { memberOf, type Value, type ValueObject } from '../values/value.ts';
import { checkTexts, jsonIn, nested } from './from-text.ts';
import type { Schemas } from './schema/schemas.ts';
import { Shape } from './schema/shape.ts';
import type { Direction } from './schema/translate.ts';
import { percentDecoded, type SpecNode } from './spec-node.ts';
import type { Violation } from './violation.ts';

export type Location = 'path' | 'query' | 'header' | 'cookie';

const STYLES: Record<Location, readonly string[]> = {
  path: ['simple'],
  header: ['simple'],
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  cookie: ['form'],
};
const SEPARATORS: Record<string, string> = { spaceDelimited: ' ', pipeDelimited: '|' };
const FIELDS = [
  ...['name', 'in', 'description', 'required', 'deprecated', 'allowEmptyValue', 'style', 'explode', 'allowReserved'],
  ...['schema', 'content', 'example', 'examples'],
];

/** A parameter of a request, or a header of a response. `given` is always all that its location holds, by name. */
export class Parameter {
  readonly name: string;
  readonly location: Location;
  readonly #node: SpecNode;
  readonly #shape: Shape;
  readonly #style: string;
  readonly #explodes: boolean;

  constructor(node: SpecNode, name = node.get('name').text(), location = node.get('in').text()) {
    node.fields(FIELDS);
    if (!Object.hasOwn(STYLES, location)) throw node.get('in').error('"in" must be path, query, header or cookie.');
    this.location = location as Location;
    this.name = location === 'header' ? name.toLowerCase() : name;
    this.#node = node;
    this.#shape = new Shape(node.get('schema'));
    const styles = STYLES[this.location];
    this.#style = String(node.get('style').value ?? styles[0]);
    if (!styles.includes(this.#style)) {
      throw node.get('style').error(`Coldframe cannot read a ${location} parameter in the style "${this.#style}".`);
    }
    this.#explodes = node.get('explode').flag(this.#style === 'form');
  }

  /** Whether a name in the query belongs to it. */
  owns(name: string): boolean {
    if (this.#style === 'deepObject') return name === this.name || name.startsWith(`${this.name}[`);
    return this.#isSpread ? this.#shape.isOpen || this.#shape.propertyNames.includes(name) : name === this.name;
  }

  check(schemas: Schemas, direction: Direction, given: ValueObject, mayBeMissing = false): Violation[] {
    const title = `the ${this.location}${/^(path|query)$/.test(this.location) ? ' parameter' : ''} "${this.name}"`;
    const required = this.#node.get('required');
    const value = this.#read(given);
    if (value === undefined) {
      return required.flag() && !mayBeMissing ? [{ problem: `${title} is missing`, rule: required }] : [];
    }
    if (value === '' && this.#node.get('allowEmptyValue').flag()) return [];
    const [media] = this.#node.get('content').members();
    if (!media?.key.includes('json')) {
      return checkTexts(schemas, (media ?? this.#node).get('schema'), direction, value, title);
    }
    const json = jsonIn(String(value));
    if (json === undefined) return [{ problem: `${title} is not JSON`, rule: media }];
    return schemas.check(media.get('schema'), direction, json, title);
  }

  /** An object whose properties stand in the query under their own names. */
  get #isSpread(): boolean {
    return this.#style === 'form' && this.#explodes && this.#shape.names('object');
  }

  #read(given: ValueObject): Value | undefined {
    if (this.#style === 'deepObject') return memberOf(nested(given), this.name);
    if (this.#isSpread) {
      const own = Object.entries(given).filter(([name]) => this.owns(name));
      return own.length > 0 ? Object.fromEntries(own) : undefined;
    }
    const text = memberOf(given, this.name);
    if (typeof text !== 'string' || (this.#explodes && this.#style !== 'simple')) return text;
    const decode = (piece: string): string =>
      this.location === 'path' ? percentDecoded(piece) : this.location === 'header' ? piece.trim() : piece;
    if (!this.#shape.names('array') && !this.#shape.names('object')) return decode(text);
    const pieces =
      text === ''
        ? []
        : text
            .split(this.#explodes && this.#shape.names('object') ? /[,=]/ : (SEPARATORS[this.#style] ?? ','))
            .map(decode);
    if (this.#shape.names('array')) return pieces;
    return Object.fromEntries(pieces.flatMap((name, at) => (at % 2 ? [] : [[name, pieces[at + 1] ?? '']])));
  }
}
