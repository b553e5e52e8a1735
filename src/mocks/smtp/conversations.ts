import type { Socket } from 'node:net';
import { InFlight } from '../../time/in-flight.ts';

/** How long the end of a scenario waits for a message that has begun. */
const PATIENCE = 1000;

interface Peer {
  readonly remoteAddress?: string;
  readonly remotePort?: number;
}

interface Conversation {
  readonly socket: Socket;
  isInMessage: boolean;
  stopWaiting(): void;
}

/** The open connections, and which of them are about to deliver a message. */
export class Conversations {
  readonly #open = new Map<string, Conversation>();
  readonly #awaited = new InFlight();

  /** Whoever connects is expected to send something. */
  add(socket: Socket): void {
    const key = keyOf(socket);
    const conversation: Conversation = { socket, isInMessage: false, stopWaiting: this.#awaited.begin() };
    this.#open.set(key, conversation);
    socket.once('close', () => {
      conversation.stopWaiting();
      if (this.#open.get(key) === conversation) this.#open.delete(key);
    });
  }

  beginMessage(peer: Peer): void {
    const conversation = this.#open.get(keyOf(peer));
    if (!conversation) return;
    const earlier = conversation.stopWaiting;
    conversation.stopWaiting = this.#awaited.begin();
    conversation.isInMessage = true;
    earlier();
  }

  endMessage(peer: Peer): void {
    const conversation = this.#open.get(keyOf(peer));
    if (!conversation) return;
    conversation.isInMessage = false;
    conversation.stopWaiting();
  }

  /** Returns true if there was anything to wait for. */
  async settle(): Promise<boolean> {
    const hadToWait = this.#awaited.size > 0;
    if (!(await this.#awaited.drain(PATIENCE))) for (const { stopWaiting } of this.#open.values()) stopWaiting();
    return hadToWait;
  }

  /** An idle connection stays: it may be in a service's pool. */
  dropUnfinished(): void {
    for (const { socket, isInMessage } of this.#open.values()) if (isInMessage) socket.destroy();
  }

  dropAll(): void {
    for (const { socket } of this.#open.values()) socket.destroy();
  }
}

function keyOf({ remoteAddress = '', remotePort }: Peer): string {
  // The SMTP library rewrites IPv6 addresses, so only an IPv4 one can be part of the key.
  return `${remoteAddress.match(/[\d.]{7,}$/)?.[0]} ${remotePort}`;
}
