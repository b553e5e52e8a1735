import { type Reference, spell } from '../config/references.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { hostAndPort } from '../network/address.ts';
import type { Endpoint } from '../resource/resource.ts';

/** Everything that may follow a resource's name in a reference, with its value. */
export function referenceValues({ url, host, ports, properties }: Endpoint): Map<string, string> {
  const values = new Map(Object.entries(properties ?? {}));
  const [first] = ports?.values() ?? [];
  if (url !== undefined) values.set('url', url);
  if (host !== undefined) values.set('host', host);
  if (first !== undefined) values.set('port', String(first));
  if (host !== undefined && first !== undefined) values.set('address', hostAndPort(host, first));
  for (const [name, port] of ports ?? []) values.set(`ports.${name}`, String(port));
  return values;
}

export function resolveReference(reference: Reference, endpoint: Endpoint): string {
  const values = referenceValues(endpoint);
  const property = reference.property.join('.');
  const value = values.get(property);
  if (value !== undefined) return value;
  const advice = values.has('port')
    ? suggest(property, values.keys())
    : `It has no ports. ${suggest(property, values.keys())}`;
  throw new ColdframeError(
    `${reference.place}: in ${spell(reference)}, "${reference.resource}" has no "${property}". ${advice}`,
  );
}
