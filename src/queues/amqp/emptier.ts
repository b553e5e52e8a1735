import { setTimeout as pause } from 'node:timers/promises';
import type { Channel } from 'amqplib';
import { codeOf } from '../../errors/coldframe-error.ts';
import { QUORUM_TICK } from './recipe.ts';
import type { QueueTotals, VirtualHost } from './virtual-host.ts';

interface Setting {
  readonly host: VirtualHost;
  /** Whether the server is ours, and so counts the messages of quorum queues at every `QUORUM_TICK`. */
  readonly ticksOften: boolean;
  /** The tester's own queue, which is left alone. */
  readonly inbox: string;
  channel(): Promise<Channel>;
  notice(text: string): void;
}

/** Empties the queues of a virtual host, each in the way that its type allows. */
export class Emptier {
  /** A stream was written. None can be purged, and making one anew cuts off its consumers. */
  needsRebuild = false;
  readonly #setting: Setting;
  /** When each queue was last published to, since the last reset. */
  readonly #written = new Map<string, number>();

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  notePublish(queues: readonly string[]): void {
    for (const name of queues) this.#written.set(name, performance.now());
  }

  async hasWorkInFlight(): Promise<boolean> {
    return (await this.#purgeable()).some(({ messages_unacknowledged }) => messages_unacknowledged);
  }

  /** What streams hold now stays, since the services that read them are running. */
  baseline(): void {
    this.#written.clear();
  }

  /** `ownConnection` is the name of the one that must not be closed. */
  async reset(ownConnection: string): Promise<void> {
    const { host, notice } = this.#setting;
    await this.#attendToWritten();
    // Several rounds, as a service that was just stopped may not have been missed yet.
    const held = await this.#purgeAll(10);
    if (!held) return;
    // A delivered message belongs to its consumer, which could put it back in any later scenario.
    notice(
      `a running service held on to messages of the queue "${held.name}", so the services' connections were closed. Make it "stateful: true".`,
    );
    await host.droppingAll(async () => {
      await host.closeConnections(ownConnection);
      const full = await this.#purgeAll(200);
      if (full) throw new Error(`the queue "${full.name}" keeps filling up`);
    });
  }

  /** With every service stopped. */
  async rebuild(): Promise<void> {
    const { host } = this.#setting;
    for (const queue of await host.queues()) if (queue.type === 'stream') await host.renewStream(queue);
    this.#written.clear();
    this.needsRebuild = false;
  }

  async #attendToWritten(): Promise<void> {
    const { host, notice, ticksOften } = this.#setting;
    for (const { name, type } of this.#written.size > 0 ? await host.queues() : []) {
      const writtenAt = this.#written.get(name);
      if (writtenAt === undefined) continue;
      const staleFor = writtenAt + 2 * QUORUM_TICK - performance.now();
      if (type === 'quorum' && ticksOften && staleFor > 0) await pause(staleFor);
      if (type !== 'stream') continue;
      this.needsRebuild = true;
      notice(
        `the stream "${name}" cannot be purged, so it is made anew and the services are restarted, which is slower.`,
      );
    }
    this.#written.clear();
  }

  /** Repeats, since a message may move to a queue that was purged already. Returns a queue that is still not empty. */
  async #purgeAll(rounds: number): Promise<QueueTotals | undefined> {
    for (let round = 0; ; round++) {
      const full = (await this.#purgeable()).filter((it) => it.messages_ready || it.messages_unacknowledged);
      if (full.length === 0 || round === rounds) return full[0];
      for (const { name } of full.filter(({ exclusive }) => !exclusive)) {
        await this.#unlessGone((channel) => channel.purgeQueue(name));
      }
      if (round > 0) await pause(10);
    }
  }

  async #purgeable(): Promise<QueueTotals[]> {
    const { host, inbox } = this.#setting;
    const found: QueueTotals[] = [];
    for (const queue of await host.queues()) {
      if (queue.name === inbox || queue.type === 'stream') continue;
      found.push(queue.type === 'quorum' ? await this.#recount(queue) : queue);
    }
    return found;
  }

  /** The totals of a quorum queue are those of its last tick, by default up to 5 s ago. AMQP knows only what is ready. */
  async #recount(queue: QueueTotals): Promise<QueueTotals> {
    const now = await this.#unlessGone((channel) => channel.checkQueue(queue.name));
    const held = this.#setting.ticksOften && now?.consumerCount ? queue.messages_unacknowledged : 0;
    return { ...queue, messages_ready: now?.messageCount, messages_unacknowledged: held };
  }

  /** A queue that deletes itself may have gone meanwhile. */
  async #unlessGone<T>(work: (channel: Channel) => Promise<T>): Promise<T | undefined> {
    try {
      return await work(await this.#setting.channel());
    } catch (error) {
      if (codeOf(error) === '404') return undefined;
      throw error;
    }
  }
}
