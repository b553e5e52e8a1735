import { ColdframeWorld, useColdframe } from 'coldframe/cucumber';
import { Driver } from '../actions/driver.ts';
import { Passenger } from '../actions/passenger.ts';

/** What the steps of one scenario share. Each person remembers their own state. */
export class World extends ColdframeWorld {
  passenger(name: string): Passenger {
    return this.scenario.actor(name).as(Passenger);
  }

  driver(name: string): Driver {
    return this.scenario.actor(name).as(Driver);
  }
}

useColdframe({ world: World });
