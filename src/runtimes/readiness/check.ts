import type { Address } from '../../network/address.ts';
import type { Output } from '../output.ts';
import type { Instance } from '../runtime.ts';

/** What a check can look at. A server that we did not start has an address alone. */
export interface Subject {
  /** As the tester reaches it. */
  readonly address: Address;
  /** Set after the probe is made, and before its first attempt. */
  instance?: Instance;
  readonly output?: Output;
}

export interface Probe {
  /** Completes "Waiting for: …". */
  readonly waitingFor: string;
  /** Throws the reason why it is not ready yet. Must let go of its sockets when the signal aborts. */
  attempt(signal: AbortSignal): Promise<void> | void;
}

/** Called anew for each start, so that nothing from before a restart counts. */
export type ReadyCheck = (subject: Subject) => Probe;
