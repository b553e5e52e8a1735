import type { IWorld } from '@cucumber/cucumber';
import { storeWarnings, WARNINGS_MEDIA_TYPE } from '../report/warnings.ts';
import { doubtsOf } from '../scenario/doubts.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** For a scenario that has ended. Reports decide which of its doubts become warnings. */
export function attachDoubts({ scenario, attach }: Pick<IWorld, 'attach'> & { readonly scenario: Scenario }): void {
  const doubts = doubtsOf(scenario).list();
  if (doubts.length > 0) attach(storeWarnings(doubts), { mediaType: WARNINGS_MEDIA_TYPE, fileName: 'warnings.json' });
}
