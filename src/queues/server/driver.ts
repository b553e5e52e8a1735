import type { z } from 'zod';
import { flag } from '../../config/fields.ts';
import type { Address, Reader } from '../../network/address.ts';
import type { Endpoint } from '../../resource/resource.ts';
import { type ServerRecipe, serverKeys } from '../../resource/server.ts';
import type { Output } from '../../runtimes/output.ts';
import type { Broker, BrokerListener } from '../broker.ts';
import { queueKeys } from '../keys.ts';

/** The keys of every broker that runs outside the tester. */
export const brokerKeys = {
  ...queueKeys,
  ...serverKeys,
  reset: flag.default(true).describe('With false, Coldframe publishes and watches, and removes no message.'),
};

export type BrokerOptions = z.output<z.ZodObject<typeof brokerKeys>>;

/** Where a broker is, for one reader. */
export interface Place extends Address {
  readonly url: URL;
  /** False for a server that the user has, on which only the lane's topics may be touched. */
  readonly isOurs: boolean;
}

export interface SessionListener extends BrokerListener {
  /** Takes those of the topics that hold messages on connecting. Throws if a reset would remove someone else's. */
  found(occupied: readonly string[]): void;
}

/** The tester's connection to a running broker. */
export interface Session extends Pick<Broker, 'publish' | 'request' | 'catchUp' | 'needsRebuild' | 'rebuild'> {
  /** Remembers what `reset` should keep. */
  baseline?(): Promise<void>;
  reset(): Promise<void>;
  /** Removes what the lane left on a user's server. Default: `reset`. */
  leave?(): Promise<void>;
  /** The janitor's task that does the same for a lane that has died. It gets `data` within a `LeaveOrder`. */
  readonly leaveTask?: { readonly module: URL; readonly data?: object };
  close(): Promise<void>;
}

/** Plain data, for the janitor. */
export interface LeaveOrder {
  readonly url: string;
  readonly host: string;
  readonly port: number;
  readonly topics: readonly string[];
}

/** One technology: how to run its server, and how to speak to it. */
export interface Driver extends Pick<Broker, 'product' | 'syntax' | 'carries'> {
  /** Of its URLs. The first is that of a server that we start. */
  readonly schemes: readonly [string, ...string[]];
  readonly recipe: Omit<ServerRecipe, 'ready'>;
  /** Whether each lane gets a space of its own on a user's server. */
  readonly keepsLanesApart?: boolean;
  /** Loads the client library, or says how to install it. */
  load?(): Promise<unknown>;
  /** The local server's program, or an error that says how to install it. */
  locate(): string;
  /** One real exchange in the protocol. */
  greet(place: Place, signal: AbortSignal): Promise<void>;
  /** Returns once whatever is published next will be seen. `output` is that of a server of ours. */
  connect(place: Place, listener: SessionListener, output?: Output): Promise<Session>;
  /** Default: the place itself. */
  endpoint?(place: Place, reader: Reader): Endpoint;
  /** Undoes whatever outlives a session. */
  dispose?(): Promise<void>;
}
