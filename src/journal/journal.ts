import { setMaxListeners } from 'node:events';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { pastLimit } from '../errors/past-limit.ts';
import type { EventData, EventKind, JournalEvent } from './events.ts';
import { LogQuota } from './log-quota.ts';

/** A service that retries without end makes the same fault again and again. */
const MOST_FAULTS = 100;

export interface JournalLimits {
  /** Other than log lines. */
  readonly events: number;
  /** Of HTTP bodies and queue messages together. */
  readonly traffic_size: number;
  /** For each source. */
  readonly log_size: number;
}

const UNLIMITED: JournalLimits = {
  events: Number.POSITIVE_INFINITY,
  traffic_size: Number.POSITIVE_INFINITY,
  log_size: Number.POSITIVE_INFINITY,
};

/** One lane's record of the current scenario: its ordered events, and the faults that doom it. */
export class Journal {
  #events: JournalEvent[] = [];
  #faults: Error[] = [];
  /** Made at first use, since a reset clears the journal several times. */
  #doom: AbortController | undefined;
  #origin = performance.now();
  #lastSeq = 0;
  readonly #listeners = new Set<(event: JournalEvent) => void>();
  readonly #limits: JournalLimits;
  #logs: LogQuota;
  #count = 0;
  #size = 0;

  constructor(limits = UNLIMITED) {
    this.#limits = limits;
    this.#logs = new LogQuota(limits.log_size);
  }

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
    return this.#controller.signal;
  }

  /** Forgets everything so far: a scenario's claims never see start-up, a reset or another scenario. */
  clear(): void {
    this.#events = [];
    this.#faults = [];
    this.#logs = new LogQuota(this.#limits.log_size);
    this.#count = 0;
    this.#size = 0;
    this.#doom = undefined;
    this.#origin = performance.now();
  }

  /** Returns the event's `seq`. `ago` is for one that is learnt of late, in milliseconds. */
  record(data: EventData, ago = 0): number {
    const at = Math.max(0, performance.now() - this.#origin - ago);
    const event: JournalEvent = { ...data, seq: ++this.#lastSeq, at };
    if (event.kind === 'log' ? this.#logs.admit(event) : this.#hasRoom() && this.#hasRoomFor(event))
      this.#events.push(event);
    for (const listener of this.#listeners) listener(event);
    return event.seq;
  }

  /** Fails the scenario from outside any step: a crash, a call that nothing answers. */
  fail(fault: Error): void {
    if (this.#faults.length < MOST_FAULTS) this.#faults.push(fault);
    this.#controller.abort(fault);
  }

  /** Lets calls be made again after a fault. The faults stay. */
  reprieve(): void {
    if (this.#doom?.signal.aborted) this.#doom = undefined;
  }

  of<K extends EventKind>(kind: K): JournalEvent<K>[] {
    return this.#events.filter((event) => event.kind === kind) as unknown[] as JournalEvent<K>[];
  }

  /** How many of a source's lines are not in `events`. While any are, nobody can tell what it did not log. */
  droppedLogs(source: string): number {
    return this.#logs.dropped(source);
  }

  /** `events`, and the last lines of each source that logged too much. */
  evidence(): readonly JournalEvent[] {
    const remains = this.#logs.remains();
    return remains.length === 0
      ? this.#events
      : [...this.#events, ...remains].sort((left, right) => left.seq - right.seq);
  }

  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: JournalEvent) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  get #controller(): AbortController {
    if (this.#doom) return this.#doom;
    this.#doom = new AbortController();
    setMaxListeners(0, this.#doom.signal);
    return this.#doom;
  }

  /** Claims count events, so none can be dropped without failing the scenario. */
  #hasRoom(): boolean {
    const { events } = this.#limits;
    if (++this.#count === events + 1) {
      this.fail(
        new ColdframeError(
          `The scenario has more than ${events} events (calls, messages and row changes). ` +
            'Look in the timeline for a loop, or raise "limits.events" in coldframe.yml.',
        ),
      );
    }
    return this.#count <= events;
  }

  #hasRoomFor(event: EventData): boolean {
    const payload = event.kind === 'message' ? event.payload : 'body' in event ? event.body : undefined;
    if (!payload) return true;
    const { traffic_size: limit } = this.#limits;
    const hadRoom = this.#size <= limit;
    this.#size += payload.bytes.length;
    if (hadRoom && this.#size > limit) {
      this.fail(
        pastLimit(`The scenario's bodies and messages have more than ${limit} bytes together.`, 'traffic_size'),
      );
    }
    return this.#size <= limit;
  }
}
