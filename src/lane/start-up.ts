import type { Section } from '../config/config.ts';
import { attemptTogether } from '../errors/attempt-all.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { Resource } from '../resource/resource.ts';
import type { LaneParts } from './assemble.ts';
import { openLinks } from './links.ts';
import type { Resetter } from './resetter.ts';
import { warmUpDuring } from './warm-up.ts';

export const STAGES = ['startMocks', 'startDatabasesAndQueues', 'startServices', 'takeBaseline'] as const;
export type Stage = (typeof STAGES)[number];

/** The stages of a lane's start-up: what each does, and that each comes in its turn. */
export class StartUp {
  readonly #parts: LaneParts;
  readonly #resetter: Resetter;
  #stagesDone = 0;

  constructor(parts: LaneParts, resetter: Resetter) {
    this.#parts = parts;
    this.#resetter = resetter;
  }

  /** Undefined once all are done. */
  get nextStage(): Stage | undefined {
    return STAGES[this.#stagesDone];
  }

  async run(stage: Stage): Promise<void> {
    if (this.nextStage !== stage) {
      throw new ColdframeError(
        `lane.${stage}() came out of turn. Await each of these once, in this order: ${STAGES.join(', ')}.`,
      );
    }
    const work = (): Promise<void> => this.#work[stage]();
    await (this.#parts.keeper?.stage(work) ?? work());
    this.#stagesDone++;
  }

  /** `call` is the lane's method that needs it. */
  requireDone(stage: Stage, call: string): void {
    if (this.#stagesDone <= STAGES.indexOf(stage)) {
      throw new ColdframeError(`lane.${call}() came before lane.${this.nextStage}().`);
    }
  }

  readonly #work: Readonly<Record<Stage, () => Promise<void>>> = {
    startMocks: () => this.#startTogether('mocks'),
    startDatabasesAndQueues: async () => {
      const { fleet, registry } = this.#parts;
      await attemptTogether([() => this.#startTogether('databases', 'queues'), () => fleet.provision()]);
      for (const { resource } of registry.list('resources')) await this.#start(resource);
      await openLinks(registry);
    },
    startServices: () => warmUpDuring(this.#resetter.startServices()),
    takeBaseline: async () => {
      await this.#parts.keeper?.beforeBaseline();
      await this.#resetter.takeBaseline();
      this.#parts.keeper?.afterBaseline();
    },
  };

  #startTogether(...sections: Section[]): Promise<void> {
    const resources = this.#parts.registry.list(...sections).map(({ resource }) => resource);
    return attemptTogether(resources.map((resource) => () => this.#start(resource)));
  }

  #start(resource: Resource): Promise<void> {
    return this.#parts.keeper?.start(resource) ?? resource.start();
  }
}
