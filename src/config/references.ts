/** `${rides.ports.http}` is { resource: 'rides', property: ['ports', 'http'] }. */
export interface Reference {
  readonly resource: string;
  readonly property: readonly string[];
  readonly place: string;
}

// Variables are expanded once, at load; references only when their reader starts. In between, a reference stands
// between NULs, which no argument, variable or file of ours can hold, so no value can be mistaken for one.
const MARKED = /\0([^\0]*)\0/g;

export function markReference(reference: Reference): string {
  return `\0${Buffer.from(JSON.stringify(reference)).toString('hex')}\0`;
}

export function resolveReferences(text: string, resolve: (reference: Reference) => string): string {
  return text.replace(MARKED, (_, encoded: string) => resolve(decode(encoded)));
}

/** Every reference in the strings of a configuration value, at any depth. */
export function referencesIn(value: unknown): Reference[] {
  if (typeof value === 'string') return [...value.matchAll(MARKED)].map(([, encoded = '']) => decode(encoded));
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(referencesIn) : [];
}

/** The reference as the user wrote it. */
export function spell({ resource, property }: Reference): string {
  return `\${${[resource, ...property].join('.')}}`;
}

/** Text for people to read, with each reference as the user wrote it. */
export function spellReferences(text: string): string {
  return resolveReferences(text, spell);
}

/** Every reset resolves every service's references, to see whether an address has moved. */
const decoded = new Map<string, Reference>();

function decode(encoded: string): Reference {
  const reference = decoded.get(encoded) ?? (JSON.parse(Buffer.from(encoded, 'hex').toString()) as Reference);
  decoded.set(encoded, reference);
  return reference;
}
