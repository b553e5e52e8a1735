import { type ITestCaseHookParameter, type IWorldOptions, Status, World } from '@cucumber/cucumber';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { Lane } from '../lane/lane.ts';
import { CATALOGUE_MEDIA_TYPE } from '../report/coverage/catalogue.ts';
import { JOURNAL_MEDIA_TYPE } from '../report/journal/format.ts';
import { Sources } from '../report/run/sources.ts';
import { catalogueFor } from '../scenario/catalogue.ts';
import { recordOf, secretsOf } from '../scenario/record.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { configuredSecrets, safeToShow } from '../secrets/variables.ts';
import { attachDoubts } from './attach-doubts.ts';
import { scenarioId } from './scenario-id.ts';

type Attach = IWorldOptions['attach'];

const catalogued = new WeakSet<Lane>();

/** Cucumber's World, holding the current scenario. Extend it with the state that your own steps share. */
export class ColdframeWorld<Parameters = unknown> extends World<Parameters> {
  #scenario: Scenario | undefined;
  #beginning: Promise<void> | undefined;
  #hasEnded = false;
  readonly #attachAsIs: Attach;

  /** What `attach` and `log` are given as text is masked. */
  constructor(options: IWorldOptions<Parameters>) {
    const attach = (data: unknown, type?: string | { mediaType: string }, ...rest: unknown[]): unknown => {
      const mediaType = typeof type === 'object' ? type.mediaType : type;
      const isText = typeof data === 'string' && !mediaType?.startsWith('base64:');
      return Reflect.apply(options.attach, undefined, [isText ? this.#mask(data, mediaType) : data, type, ...rest]);
    };
    super({ ...options, attach: attach as Attach, log: (text) => options.log(this.#mask(text)) });
    this.#attachAsIs = options.attach;
  }

  get scenario(): Scenario {
    if (this.#scenario) return this.#scenario;
    throw new ColdframeError('No scenario has begun. Call "await this.beginScenario(lane, hook)" in a Before hook.');
  }

  /** @internal */
  get hasScenario(): boolean {
    return this.#scenario !== undefined;
  }

  /** For a Before hook. */
  async beginScenario(lane: Lane, hook: ITestCaseHookParameter): Promise<void> {
    // On a stray rejection Cucumber leaves a hook running and goes on. A scenario begun then would never be ended.
    if (this.#hasEnded) return;
    this.#beginning = this.#begin(lane, hook);
    await this.#beginning;
  }

  async #begin(lane: Lane, hook: ITestCaseHookParameter): Promise<void> {
    const { pickle, gherkinDocument } = hook;
    const location = Sources.of(gherkinDocument).place(pickle).id;
    this.#scenario = await lane.beginScenario({
      id: scenarioId(hook),
      name: pickle.name,
      tags: pickle.tags.map(({ name }) => name),
      location,
    });
    if (catalogued.has(lane)) return;
    catalogued.add(lane);
    this.attach(JSON.stringify(await catalogueFor(this.#scenario)), {
      mediaType: CATALOGUE_MEDIA_TYPE,
      fileName: 'catalogue.json',
    });
  }

  /** For an After hook: makes the scenario's last checks, and attaches its journal. */
  async endScenario({ result }: ITestCaseHookParameter): Promise<void> {
    this.#hasEnded = true;
    await this.#beginning?.catch(() => {});
    const scenario = this.#scenario;
    if (!scenario) return;
    try {
      await scenario.end({ failed: result?.status !== Status.PASSED });
      attachDoubts(this);
    } finally {
      this.#attachAsIs(JSON.stringify(recordOf(scenario)), { mediaType: JOURNAL_MEDIA_TYPE, fileName: 'journal.json' });
    }
  }

  #mask(text: string, mediaType = 'text/plain'): string {
    const secrets = this.#scenario ? secretsOf(this.#scenario) : configuredSecrets;
    // Cucumber prints plain text to the terminal.
    return mediaType === 'text/plain' ? safeToShow(text, secrets) : secrets.mask(text);
  }
}
