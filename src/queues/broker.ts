import type { HeaderMap } from '../journal/events.ts';
import type { Reader } from '../network/address.ts';
import type { Endpoint } from '../resource/resource.ts';
import type { Payload } from '../values/payload.ts';
import type { TopicSyntax } from './topics.ts';

export interface WireMessage {
  readonly topic: string;
  readonly payload: Payload;
  readonly key?: string;
  readonly headers: HeaderMap;
  readonly retain?: boolean;
}

/** How a broker reports to its queue. */
export interface BrokerListener {
  /** Someone other than the tester published this. */
  received(message: WireMessage): void;
  /** The tester can no longer see what is published. */
  lost(reason: unknown): void;
}

/** One technology's side of a queue. */
export interface Broker {
  /** For errors: "NSQ". */
  readonly product: string;
  readonly syntax: TopicSyntax;
  readonly carries: readonly ('key' | 'headers' | 'retain')[];
  diagnose?(): Promise<string>;
  /** Returns once whatever is published next will be seen. */
  start(listener: BrokerListener): Promise<void>;
  /** Returns once the broker has the message. */
  publish(message: WireMessage): Promise<void>;
  request?(message: WireMessage, timeout: number): Promise<WireMessage>;
  /** Reports all that the broker has accepted so far. Returns whether a consumer is still working on a message. */
  catchUp(): Promise<boolean>;
  baseline(): Promise<void>;
  /** Default: the number of messages seen. */
  fingerprint?(): Promise<string>;
  reset(): Promise<void>;
  /** Set by a `reset` that cannot finish under running services. */
  readonly needsRebuild?: boolean;
  /** Comes before a `reset`, with every service stopped. They start anew, and `baseline` follows. */
  rebuild?(): Promise<void>;
  /** After `lost`, or the server's death: brings back the server if it is ours, and the tester's connection. */
  recover?(): Promise<void>;
  stop(): Promise<void>;
  endpoint(reader: Reader): Endpoint;
}
