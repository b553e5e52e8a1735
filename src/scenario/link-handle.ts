import { ColdframeError } from '../errors/coldframe-error.ts';
import type { Link } from '../faults/link.ts';
import type { Service } from '../services/service.ts';
import { formatDuration } from '../time/duration.ts';
import type { Scenario } from './scenario.ts';

/** The services' network link to one resource. Whatever is done to it is undone after the scenario. */
export class LinkHandle {
  readonly #scenario: Scenario;
  readonly #name: string;
  readonly #link: Link;

  /** @internal */
  constructor(scenario: Scenario, name: string) {
    scenario.registry.find({ name });
    scenario.registry.requireOwnLane(`to cut or delay the link to "${name}"`);
    const { declaration, link } = scenario.registry.pick({ name });
    if (!link) throw declaration.error([], 'needs "faults: true" for its link to be cut or delayed');
    // A fault that touches nothing would let the scenario pass without the service having met it.
    if (link.users.size === 0) {
      throw new ColdframeError(
        `No service was given a reference such as \${${name}.url}, so none uses the link to "${name}".`,
      );
    }
    this.#scenario = scenario;
    this.#name = name;
    this.#link = link;
  }

  /** Resets the open connections, and every new one until `restore`. */
  cut(): void {
    this.#begin('cut');
    this.#link.cut();
    // A client may sit in its back-off long after the link is restored, and the next scenario must not meet that.
    for (const { declaration, resource } of this.#scenario.registry.list('services')) {
      if (this.#link.users.has(declaration.name)) (resource as Service).markOutdated();
    }
  }

  /** Each round trip takes that many milliseconds longer, on open connections too. */
  delay(milliseconds: number): void {
    if (!(milliseconds >= 0)) throw new ColdframeError(`A delay is a number of milliseconds, not ${milliseconds}.`);
    this.#begin(`delayed by ${formatDuration(milliseconds)}`);
    this.#link.delay(milliseconds);
  }

  restore(): void {
    this.#begin('restored');
    this.#link.restore();
  }

  #begin(what: string): void {
    this.#scenario.beginAction();
    this.#scenario.journal.record({ kind: 'note', source: this.#name, text: `has its link ${what}` });
  }
}
