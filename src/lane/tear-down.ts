import { attemptInTurn, attemptTogether } from '../errors/attempt-all.ts';
import type { Member } from '../resource/registry.ts';
import type { LaneParts } from './assemble.ts';

/** Stops everything in the reverse of the order in which it started. Every stop is attempted, and every error told. */
export function tearDown({ fleet, registry, containers, janitor }: LaneParts): Promise<void> {
  const stopper = ({ resource }: Member): (() => Promise<void>) => resource.stop.bind(resource);
  return attemptInTurn([
    () => fleet.stop(),
    () => Promise.all(registry.list().map(({ link }) => link?.close())),
    ...registry.list('resources').reverse().map(stopper),
    () => attemptTogether(registry.list('databases', 'queues').map(stopper)),
    () => attemptTogether(registry.list('mocks').map(stopper)),
    () => containers?.close(),
    () => janitor.sweep(),
  ]);
}
