import type { Config } from '../../config/config.ts';
import type { Lane } from '../../lane/lane.ts';
import { NOUNS } from '../../resource/title.ts';

/** By resource, then by what follows its name in a reference: `url`, `ports.http`. */
export type Addresses = Readonly<Record<string, Readonly<Record<string, string>>>>;

export function addressesOf(lane: Lane): Addresses {
  return Object.fromEntries(lane.config.declarations.map(({ name }) => [name, lane.addressOf(name)]));
}

export function addressTable({ declarations }: Config, addresses: Addresses): string {
  const width = Math.max(0, ...declarations.map(({ name }) => name.length));
  const rows = declarations.map(({ name, section }) => {
    const values = addresses[name] ?? {};
    const ports = Object.entries(values).flatMap(([key, port]) =>
      key.startsWith('ports.') ? [`${key.slice('ports.'.length)} ${port}`] : [],
    );
    const where = values.url ?? values.address ?? 'no address';
    return `${NOUNS[section].padEnd(8)}  ${name.padEnd(width)}  ${where}${ports.length > 1 ? `  (${ports.join(', ')})` : ''}`;
  });
  return rows.join('\n');
}
