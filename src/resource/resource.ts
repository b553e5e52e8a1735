import type { z } from 'zod';
import type { Config, Declaration } from '../config/config.ts';
import type { Link } from '../faults/link.ts';
import type { Journal } from '../journal/journal.ts';
import type { Scope } from '../match/index.ts';
import type { Address, Reader, Site } from '../network/address.ts';
import type { ContainerHost } from '../runtimes/container-host.ts';
import type { Janitor } from '../runtimes/janitor/janitor.ts';

/** What `${name.…}` references resolve to. */
export interface Endpoint extends Partial<Address> {
  readonly url?: string;
  /** Further references of this kind, such as `${db.password}`. */
  readonly properties?: Readonly<Record<string, string>>;
}

export interface ScenarioIdentity {
  /** The same in every run, and no other scenario's. Empty for one that was given neither an id nor a name. */
  readonly id: string;
  readonly variables: Scope;
}

/** The one lifecycle of every mock, database, queue and service, built in or the user's own. */
export interface Resource {
  /** Returns when it is ready for use. */
  start(): Promise<void>;
  /** Set by `start` to the reason why an optional resource is not there. Of its lifecycle, only `stop` then follows. */
  readonly unavailable?: string;
  /** Remembers the present state as the one that every scenario begins with. Called once the services run. */
  baseline?(): Promise<void>;
  /**
   * A value that differs whenever the state does. It tells the lane that the services wrote nothing here while they
   * started, which saves restarting the stateful ones before the first scenario.
   */
  fingerprint?(): Promise<string>;
  /**
   * Learns which scenario begins, after the reset. An error fails that scenario. If it sets `needsRebuild`, the lane
   * rebuilds and calls it once more.
   */
  beginScenario?(scenario: ScenarioIdentity): Promise<void>;
  /** Comes after the scenario's last checks, whatever their result. An error fails the scenario. */
  endScenario?(outcome: { readonly passed: boolean }): Promise<void>;
  /** Journals what it can learn only by asking, such as row changes. Called before a failure's timeline is written. */
  observe?(): Promise<void>;
  /** Lets calls and deliveries in flight finish, within a deadline. Returns true if it had to wait for any. */
  settle?(): Promise<boolean>;
  /** Throws if the scenario that is ending left something wrong, such as an open transaction. */
  verify?(): Promise<void>;
  /** True from a death until the next `reset`, for which every service is then restarted: it may not reconnect in time. */
  readonly hasDied?: boolean;
  /** Goes back to the baseline. Stateful services are stopped meanwhile; the others are running. */
  reset?(): Promise<void>;
  /** @internal Its `reset` leaves nothing to settle, unless a service then starts or is reset. */
  readonly isStillAfterReset?: boolean;
  /** Set by a `reset` that could not reach the baseline under running services. The lane then calls `rebuild`. */
  readonly needsRebuild?: boolean;
  /** Goes back to the state that `start` left, with every service stopped. They start anew, and `baseline` follows. */
  rebuild?(): Promise<void>;
  /** Also called when `start` failed or never ran. */
  stop(): Promise<void>;
  /** Asked only after `start`. */
  endpoint?(reader: Reader): Endpoint;
  /**
   * For `coldframe doctor`: looks for its driver, binary and files, and starts nothing. Returns a few words on what it
   * found, or throws an error that says how to mend what is missing.
   */
  diagnose?(): Promise<string>;
}

export interface ResourceContext {
  readonly name: string;
  /** Its entry in the configuration, for errors that give a place. */
  readonly declaration: Declaration;
  readonly config: Config;
  readonly journal: Journal;
  readonly janitor: Janitor;
  readonly site: Site;
  /** Present when anything in the lane is a container. */
  readonly containers: ContainerHost | undefined;
  /** Set by `faults: true`. Only a server that tells clients its own address needs to know. */
  readonly link: Link | undefined;
  /** Lower-case letters and digits, different for every lane of every run. */
  readonly laneId: string;
  /** The same for all lanes of a run. */
  readonly runId: string;
  /** How many lanes this run has. */
  readonly lanes: number;
  /** For what should outlive the run. It may not exist yet. */
  readonly cacheDirectory: string;
  /** An absolute path from one written in the configuration. */
  path(written: string): string;
  /** Fills in the `${name.…}` references of a `command` or `environment` value. */
  resolve(text: string, reader: Reader): string;
  /** Tells the user on standard error, once for each text. */
  notice(text: string): void;
  /** Throws under --parallel. `reason` reads like "port 8000 is fixed". */
  refuseParallel(key: string, reason: string): void;
}

export interface ResourceKind<Keys extends z.ZodRawShape = z.ZodRawShape, R extends Resource = Resource> {
  /** Its configuration keys, as zod schemas. Any other key is an error. */
  readonly keys: Keys;
  /** Checks what the keys cannot, and starts nothing. */
  create(options: z.output<z.ZodObject<Keys>>, context: ResourceContext): R;
}

/** Gives `create` the types of the keys. */
export function defineResource<Keys extends z.ZodRawShape, R extends Resource>(
  kind: ResourceKind<Keys, R>,
): ResourceKind<Keys, R> {
  return kind;
}

/** From `type:` to a module whose default export is the kind, so that a driver loads only when it is named. */
export type KindTable = Readonly<Record<string, () => Promise<{ readonly default: ResourceKind }>>>;
