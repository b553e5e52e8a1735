import type { ScenarioKey } from './snapshot/folder.ts';
import type { Interlude } from './snapshot/format.ts';
import type { Backend } from './wire/gateway.ts';

/** What is behind the gateway: the recorder with a real database, or the replayer without one. */
export interface Mode extends Backend {
  enter(interlude: Interlude): void;
  baseline(): Promise<void>;
  begin(scenario: ScenarioKey): void;
  settle(): Promise<boolean>;
  /** Called only for a scenario that has passed so far. */
  conclude(): Promise<void>;
  confirmTracking(): Promise<void>;
}

/** Marks the connection that table steps use. */
export const TESTER_OPTION = '-c coldframe.snapshot_client=tester';

export function whoIs({ options = '' }: Readonly<Record<string, string>>): 'tester' | undefined {
  return options.includes(TESTER_OPTION) ? 'tester' : undefined;
}
