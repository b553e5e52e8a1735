import type { Actor } from '../scenario/actor.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** An actor with state. Extend it with what a passenger or a driver remembers, and get one from `actor.as(Passenger)`. */
export class Role {
  readonly actor: Actor;

  constructor(actor: Actor) {
    this.actor = actor;
  }

  get name(): string {
    return this.actor.name;
  }

  get scenario(): Scenario {
    return this.actor.scenario;
  }
}

export type RoleClass<R extends Role> = new (actor: Actor) => R;
