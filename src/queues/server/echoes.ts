import type { WireMessage } from '../broker.ts';

/**
 * Tells the tester's messages from others' where the broker does not, without marking them. Each publish cancels one
 * identical arrival, so an identical message from a service still counts.
 */
export class Echoes {
  #awaited: string[] = [];

  async expect(message: WireMessage, send: () => Promise<unknown>): Promise<void> {
    this.#awaited.push(identityOf(message));
    try {
      await send();
    } catch (error) {
      this.cancels(message);
      throw error;
    }
  }

  cancels(message: WireMessage): boolean {
    const index = this.#awaited.length === 0 ? -1 : this.#awaited.indexOf(identityOf(message));
    if (index >= 0) this.#awaited.splice(index, 1);
    return index >= 0;
  }

  clear(): void {
    this.#awaited = [];
  }
}

function identityOf({ topic, headers, payload }: WireMessage): string {
  return JSON.stringify([topic, Object.entries(headers).sort(), Buffer.from(payload.bytes).toString('base64')]);
}
