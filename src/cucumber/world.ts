import { type ITestCaseHookParameter, Status, World } from '@cucumber/cucumber';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { Lane } from '../lane/lane.ts';
import { JOURNAL_MEDIA_TYPE, serializeJournal } from '../report/journal-attachment.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** Cucumber's World, holding the current scenario. Extend it with the state that your own steps share. */
export class ColdframeWorld<Parameters = unknown> extends World<Parameters> {
  #scenario: Scenario | undefined;

  get scenario(): Scenario {
    if (this.#scenario) return this.#scenario;
    throw new ColdframeError('No scenario has begun. Call "await this.beginScenario(lane, hook)" in a Before hook.');
  }

  /** @internal */
  get hasScenario(): boolean {
    return this.#scenario !== undefined;
  }

  /** For a Before hook. */
  async beginScenario(lane: Lane, { pickle }: ITestCaseHookParameter): Promise<void> {
    this.#scenario = await lane.beginScenario({ name: pickle.name, tags: pickle.tags.map(({ name }) => name) });
  }

  /** For an After hook: makes the scenario's last checks, and attaches its journal. */
  async endScenario({ result }: ITestCaseHookParameter): Promise<void> {
    const scenario = this.#scenario;
    if (!scenario) return;
    try {
      await scenario.end({ failed: result?.status !== Status.PASSED });
    } finally {
      this.attach(serializeJournal(scenario.events), { mediaType: JOURNAL_MEDIA_TYPE, fileName: 'journal.json' });
    }
  }
}
