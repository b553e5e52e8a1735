import type { JournalEvent } from '../journal/events.ts';
import type { StubUse } from '../mocks/stub-book.ts';

/** A reason to think that a step which passed did not do what its author meant. */
export interface Doubt {
  /** The step's position in the Gherkin scenario, from 0. */
  readonly step: number;
  readonly text: string;
}

export interface WatchedStub {
  readonly mock: string;
  /** As it was written. */
  readonly title: string;
  /** The same for all stubs and claims on one route or method. */
  readonly target: string;
  readonly isCounted: boolean;
  readonly use: StubUse;
}

interface Events {
  readonly events: readonly JournalEvent[];
}

const byScenario = new WeakMap<Events, Doubts>();

export function doubtsOf(scenario: Events): Doubts {
  const doubts = byScenario.get(scenario) ?? new Doubts(scenario);
  byScenario.set(scenario, doubts);
  return doubts;
}

/** What may be right, and so fails nothing, but is also what a false pass looks like. */
class Doubts {
  readonly #scenario: Events;
  readonly #stubs: (WatchedStub & { readonly step: number | undefined })[] = [];
  readonly #ruledOut = new Set<string>();
  readonly #told: Doubt[] = [];

  constructor(scenario: Events) {
    this.#scenario = scenario;
  }

  watchStub(stub: WatchedStub): void {
    this.#stubs.push({ ...stub, step: this.#currentStep() });
  }

  /** After a claim of absence, stubs on that target are meant to go unused. */
  ruleOut(mock: string, target: string): void {
    this.#ruledOut.add(`${mock} ${target}`);
  }

  add(text: string | undefined): void {
    const step = this.#currentStep();
    if (step !== undefined && text !== undefined) this.#told.push({ step, text });
  }

  /** For the scenario's end, when no further call can reach a stub. */
  list(): Doubt[] {
    return [...this.#idleSteps(), ...this.#told].sort((one, other) => one.step - other.step);
  }

  /** A user's step may set several stubs in case they are needed, so only one that had no effect at all is doubted. */
  #idleSteps(): Doubt[] {
    const settled = new Set(this.#stubs.filter((stub, at) => this.#isAccountedFor(stub, at)).map(({ step }) => step));
    return this.#stubs.flatMap(({ step, mock, title, target }) => {
      if (step === undefined || settled.has(step)) return [];
      settled.add(step);
      // Where calls did come, "received no" would fail.
      const advice = this.#stubs.some(answeredOn(mock, target))
        ? 'Another stub answered instead. If that is meant, remove this one.'
        : 'If none should come, say so with "received no".';
      return { step, text: `The stub of ${title} on "${mock}" answered no call. ${advice}` };
    });
  }

  #isAccountedFor({ mock, target, isCounted, use }: WatchedStub, at: number): boolean {
    if (use.hasAnswered || this.#ruledOut.has(`${mock} ${target}`)) return true;
    // A plain stub is a default, which a later one may replace.
    return !isCounted && this.#stubs.slice(at + 1).some(answeredOn(mock, target));
  }

  /** Undefined in a Before hook, and outside Cucumber. */
  #currentStep(): number | undefined {
    return this.#scenario.events.findLast((event) => event.kind === 'step')?.index;
  }
}

function answeredOn(mock: string, target: string): (stub: WatchedStub) => boolean {
  return (stub) => stub.mock === mock && stub.target === target && stub.use.hasAnswered;
}
