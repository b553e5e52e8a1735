import { ColdframeWorld, useColdframe } from 'coldframe/cucumber';

/** What the steps of one scenario share. */
export class World extends ColdframeWorld {
  /** By name. */
  readonly driverIds = new Map<string, number>();
  /** Each passenger's latest ride, by their name. */
  readonly rideIds = new Map<string, string>();

  rideOf(passenger: string): string {
    const id = this.rideIds.get(passenger);
    if (id === undefined) throw new Error(`${passenger} has not been given a ride in this scenario.`);
    return id;
  }
}

useColdframe({ world: World });
