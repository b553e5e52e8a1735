import type { Resource } from '../resource/resource.ts';
import type { LaneOptions, LaneParts } from './assemble.ts';
import type { Lane } from './lane.ts';

/** Holds a lane from one Cucumber run to the next, for `coldframe watch`. It alone stops what the lane started. */
export interface LaneKeeper {
  /** Stands in for `Lane.open`. */
  open(options: LaneOptions, create: (parts: LaneParts) => Lane): Promise<Lane>;
  /** Carries out one stage of the start-up. */
  stage(work: () => Promise<void>): Promise<void>;
  /** Starts a resource, unless it is running. */
  start(resource: Resource): Promise<void>;
  /** Told once the services run. */
  beforeBaseline(): Promise<void>;
  /** Whether it has stayed up with its services, and so goes back to its baseline in place of taking one. */
  keepsBaseline(resource: Resource): boolean;
  /** Told once the start-up is whole. */
  afterBaseline(): void;
}

let waiting: LaneKeeper | undefined;

/** Gives it the next lane that is opened. Any further lane is the user's own business. */
export function keepNextLane(keeper: LaneKeeper): void {
  waiting = keeper;
}

export function takeKeeper(): LaneKeeper | undefined {
  const keeper = waiting;
  waiting = undefined;
  return keeper;
}
