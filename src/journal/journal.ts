import { setMaxListeners } from 'node:events';
import type { EventData, EventKind, JournalEvent } from './events.ts';

/** One lane's record of the current scenario: its ordered events, and the faults that doom it. */
export class Journal {
  #events: JournalEvent[] = [];
  #faults: Error[] = [];
  #doom = newController();
  #origin = performance.now();
  #lastSeq = 0;
  readonly #listeners = new Set<(event: JournalEvent) => void>();

  get events(): readonly JournalEvent[] {
    return this.#events;
  }

  get lastSeq(): number {
    return this.#lastSeq;
  }

  get faults(): readonly Error[] {
    return this.#faults;
  }

  /** Aborts with the first fault, so that waits and calls end at once. */
  get signal(): AbortSignal {
    return this.#doom.signal;
  }

  /** Forgets everything so far: a scenario's claims never see start-up, a reset or another scenario. */
  clear(): void {
    this.#events = [];
    this.#faults = [];
    this.#doom = newController();
    this.#origin = performance.now();
  }

  /** Returns the event's `seq`. `ago` is for one that is learnt of late, in milliseconds. */
  record(data: EventData, ago = 0): number {
    const at = Math.max(0, performance.now() - this.#origin - ago);
    const event: JournalEvent = { ...data, seq: ++this.#lastSeq, at };
    this.#events.push(event);
    for (const listener of this.#listeners) listener(event);
    return event.seq;
  }

  /** Fails the scenario from outside any step: a crash, a call that nothing answers. */
  fail(fault: Error): void {
    this.#faults.push(fault);
    this.#doom.abort(fault);
  }

  of<K extends EventKind>(kind: K): JournalEvent<K>[] {
    return this.#events.filter((event) => event.kind === kind) as unknown[] as JournalEvent<K>[];
  }

  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: JournalEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}

function newController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
