import { EventEmitter, once } from 'node:events';
import type { MqttClient } from 'mqtt';
import type { Output } from '../../runtimes/output.ts';
import { endsWithin } from '../../time/deadline.ts';
import { ROUND_TRIP_FILTER, roundTrip } from './client.ts';

/** Output that is later than this may never come: a container's can be switched off. */
const PATIENCE = 1000;

/** Follows the debug lines in Mosquitto's output, the only place where it tells what has yet to be acknowledged. */
export class Deliveries {
  /** The packet ids of each client. */
  readonly #open = new Map<string, Set<string>>();
  readonly #marks = new EventEmitter();
  #marksMade = 0;
  #hasHeard = false;

  constructor(output: Output) {
    output.onLine((line) => this.#read(line));
  }

  /** The first of these clients that has not acknowledged all that it was sent. `own` is the tester's connection. */
  async holderAmong(clientIds: readonly string[], own: MqttClient): Promise<string | undefined> {
    if (clientIds.length === 0 || !this.#hasHeard) return undefined;
    // Once this is in the output, so is all that happened before it.
    const mark = `${ROUND_TRIP_FILTER}/${++this.#marksMade}`;
    const heard = once(this.#marks, mark);
    await roundTrip(own, mark);
    if (!(await endsWithin(PATIENCE, heard))) return undefined;
    return clientIds.find((id) => this.#open.get(id)?.size);
  }

  clear(): void {
    this.#open.clear();
  }

  #read(line: string): void {
    const [, receiver, sent] = /^Sending PUBLISH to (.+?) \(d\d, q[12], r\d, m(\d+),/.exec(line) ?? [];
    if (receiver && sent) this.#open.set(receiver, (this.#open.get(receiver) ?? new Set<string>()).add(sent));
    const [, sender = '', acknowledged = ''] = /^Received PUB(?:ACK|COMP) from (.+) \(Mid: (\d+)/.exec(line) ?? [];
    this.#open.get(sender)?.delete(acknowledged);
    // What its session still has is sent again.
    this.#open.delete(/^New client connected from \S+ as (.+) \(p\d/.exec(line)?.[1] ?? '');
    if (!line.includes(ROUND_TRIP_FILTER)) return;
    this.#hasHeard = true;
    this.#marks.emit(line.trim());
  }
}
