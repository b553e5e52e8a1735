import type { Config } from '../config/config.ts';
import { Journal } from '../journal/journal.ts';
import type { Registry } from '../resource/registry.ts';
import { Scenario } from './scenario.ts';

/**
 * A scenario that only calls services, and owns nothing. It has a journal of its own, so any number can run at once.
 * `place` completes "Not runnable in …" for whatever else it is asked to do.
 */
export function callerScenario(name: string, place: string, lane: { config: Config; registry: Registry }): Scenario {
  const nothing = async (): Promise<void> => {};
  const scenario = new Scenario(
    { name },
    {
      config: lane.config,
      registry: lane.registry.seenFrom(place),
      journal: new Journal(lane.config.settings.limits),
      timings: { reset: 0 },
      settle: nothing,
      verify: nothing,
      conclude: nothing,
      release: () => {},
    },
  );
  // One sampled trace of thousands of calls helps nobody.
  scenario.traceparent = undefined;
  return scenario;
}
