import type { Address, Reader } from '../network/address.ts';
import type { Output } from './output.ts';

export interface Exit {
  readonly code: number | null;
  readonly signal: string | null;
}

export interface CommandResult extends Exit {
  /** The last of standard output and standard error together. */
  readonly output: string;
}

export interface PortSpec {
  readonly name: string;
  /** The port inside a container. Without it, the same number as outside. */
  readonly target?: number;
  /** The port on the host, when the user fixed it. */
  readonly fixed?: number;
  readonly hostAddress?: string;
  readonly protocol?: 'tcp' | 'udp';
}

/** A thing that can be run again and again at one address: a process or a container. */
export interface Runtime {
  readonly reader: Exclude<Reader, 'tester'>;
  /** Chooses ports and fetches what is needed. After it, `address` answers. */
  provision(): Promise<void>;
  address(reader: Reader): Address;
  /** With `fresh`, nothing that an earlier instance wrote inside itself may remain. */
  launch(output: Output, options: { readonly fresh: boolean }): Promise<Instance>;
  /** After a failed start: if another program took an automatic port, moves to new ones and returns true. */
  moveFromLostPorts(output: Output): Promise<boolean>;
  /** Told before the last stop. A program that is not ours to end need not be waited for then. */
  letGo?(): void;
  dispose(): Promise<void>;
}

/** One life of a runtime, from launch to exit. */
export interface Instance {
  /** Settles once all of its output has been read. */
  readonly exited: Promise<Exit>;
  /** Asks it to end, and forces it after the grace period. */
  stop(): Promise<Exit>;
  kill(): Promise<Exit>;
  /** Runs a command beside it: with a process's folder and environment, or inside a container. */
  run(command: readonly string[], signal: AbortSignal): Promise<CommandResult>;
  /** Throws unless it really accepts connections on the named port. */
  knock(port: string, signal: AbortSignal): Promise<void>;
  /** Throws unless its health check passes. */
  checkHealth?(signal: AbortSignal): Promise<void>;
  /** For an error about its readiness: a line for each port on which it cannot be reached. Never throws. */
  closedPorts?(): Promise<string[]>;
  /** Throws if what answered the readiness checks was another program. */
  confirmOwnPorts?(): void;
}

export function describeExit({ code, signal }: Exit): string {
  // Nobody tells us how a program ended that the user ran.
  if (code === null && !signal) return 'ended';
  return signal ? `was ended by ${signal}` : `exited with code ${code}`;
}
