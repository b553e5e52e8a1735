import { suggest } from '../errors/nearest.ts';
import { memberOf, type ValueObject } from '../values/value.ts';
import type { Location } from './parameters.ts';
import type { SpecNode } from './spec-node.ts';
import type { Violation } from './violation.ts';

interface Credential {
  readonly location: Location;
  readonly name: string;
  /** The first word of an Authorization header. */
  readonly scheme?: string;
}

/** The credentials that an operation asks for. Only their presence is checked. */
export class Security {
  readonly #rule: SpecNode;
  /** A request needs all of any one of these. */
  readonly #alternatives: Credential[][];

  constructor(operation: SpecNode, root: SpecNode) {
    this.#rule = (operation.get('security').exists ? operation : root).get('security');
    const schemes = root.get('components').get('securitySchemes');
    this.#alternatives = this.#rule.items().map((all) => all.members().flatMap((one) => credentialOf(one, schemes)));
  }

  owns(queryName: string): boolean {
    return this.#alternatives.flat().some(({ location, name }) => location === 'query' && name === queryName);
  }

  check(given: Readonly<Record<Location, ValueObject>>): Violation[] {
    const isGiven = ({ location, name, scheme }: Credential): boolean => {
      const text = String(memberOf(given[location], name) ?? '').toLowerCase();
      return scheme ? text.startsWith(`${scheme.toLowerCase()} `) : text !== '';
    };
    if (this.#alternatives.length === 0 || this.#alternatives.some((all) => all.every(isGiven))) return [];
    const describe = ({ location, name, scheme }: Credential): string =>
      `"${name}" in the ${location}${scheme ? ` with the scheme ${scheme}` : ''}`;
    const wanted = this.#alternatives.map((all) => all.map(describe).join(' and ')).join(', or ');
    return [{ problem: `it lacks credentials: ${wanted}`, rule: this.#rule }];
  }
}

function credentialOf(requirement: SpecNode, schemes: SpecNode): Credential[] {
  const scheme = schemes.get(requirement.key).resolved();
  if (!scheme.exists) {
    const known = schemes.members().map(({ key }) => key);
    throw requirement.error(`There is no security scheme "${requirement.key}". ${suggest(requirement.key, known)}`);
  }
  const type = scheme.get('type').text();
  // A mock speaks plain HTTP, and so sees no certificate.
  if (type === 'mutualTLS') return [];
  if (type === 'http' || type === 'oauth2' || type === 'openIdConnect') {
    const word = type === 'http' ? scheme.get('scheme').text() : 'bearer';
    return [{ location: 'header', name: 'authorization', scheme: word }];
  }
  const location = scheme.get('in').value;
  if (type !== 'apiKey' || (location !== 'header' && location !== 'query' && location !== 'cookie')) {
    throw scheme.error(`Coldframe cannot check the security scheme "${scheme.key}".`);
  }
  const name = scheme.get('name').text();
  return [{ location, name: location === 'header' ? name.toLowerCase() : name }];
}
