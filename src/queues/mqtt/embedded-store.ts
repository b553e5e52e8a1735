import type { Readable } from 'node:stream';
import type { Aedes } from 'aedes';

interface Stored {
  readonly topic: string;
  readonly payload: Buffer;
}

interface Session {
  readonly id: string;
}

/** The part of aedes-persistence that a reset needs. It has no types of its own. */
interface Persistence {
  createRetainedStream(filter: string): Readable;
  storeRetained(packet: Stored): Promise<void>;
  outgoingStream(session: Session): Readable;
  outgoingClearMessageId(session: Session, packet: Stored): Promise<unknown>;
  cleanIncoming(session: Session): Promise<void>;
  cleanSubscriptions(session: Session): Promise<void>;
}

/** What the embedded broker keeps: retained messages, and the messages that wait for lasting sessions. */
export class EmbeddedStore {
  readonly #aedes: Aedes;
  readonly #persistence: Persistence;
  readonly #sessions = new Set<string>();
  #baselineSessions = new Set<string>();
  #baseline: Stored[] = [];

  constructor(aedes: Aedes) {
    this.#aedes = aedes;
    this.#persistence = (aedes as Aedes & { persistence: Persistence }).persistence;
    aedes.on('client', ({ id, clean }) => clean || this.#sessions.add(id));
  }

  async baseline(): Promise<void> {
    this.#baseline = await this.#retained();
    this.#baselineSessions = new Set(this.#sessions);
    await this.reset();
  }

  async fingerprint(): Promise<string> {
    return JSON.stringify((await this.#retained()).map(({ topic, payload }) => [topic, payload.toString('base64')]));
  }

  /** Straight in the store, so that no subscriber hears of it. */
  async reset(): Promise<void> {
    const store = this.#persistence;
    for (const { topic } of await this.#retained()) await store.storeRetained({ topic, payload: Buffer.alloc(0) });
    for (const packet of this.#baseline) await store.storeRetained(packet);
    const { clients } = this.#aedes as Aedes & { clients: Record<string, unknown> };
    for (const id of this.#sessions) {
      for await (const packet of store.outgoingStream({ id })) await store.outgoingClearMessageId({ id }, packet);
      if (clients[id]) continue;
      await store.cleanIncoming({ id });
      if (this.#baselineSessions.has(id)) continue;
      await store.cleanSubscriptions({ id });
      this.#sessions.delete(id);
    }
  }

  #retained(): Promise<Stored[]> {
    return this.#persistence.createRetainedStream('#').toArray();
  }
}
