import type { Declaration, Section } from '../config/config.ts';

export const NOUNS: Readonly<Record<Section, string>> = {
  mocks: 'mock',
  databases: 'database',
  queues: 'queue',
  resources: 'resource',
  services: 'service',
};

/** The subject of an error: `Database "db"`. */
export function titleOf({ section, name }: Declaration): string {
  return `${NOUNS[section].replace(/^./, (letter) => letter.toUpperCase())} "${name}"`;
}
