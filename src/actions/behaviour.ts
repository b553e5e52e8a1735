import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { checkOptions } from '../scenario/check-options.ts';
import type { Role, RoleClass } from './role.ts';

/** One client of a simulation. Whatever it draws here follows from the seed. */
export interface SimulatedClient {
  /** From 1. */
  readonly number: number;
  /** Both ends included. */
  integer(least: number, most: number): number;
  pick<T>(items: readonly T[]): T;
  /** The text with a suffix that all clients of this simulation share, and no other simulation has. */
  shared(text: string): string;
}

export interface Choice<R extends Role> {
  /** Relative to the other choices that are open. Default: 1. */
  readonly weight?: number;
  /** Whether the role's state allows it. Default: always. */
  when?(role: R): boolean;
  run(role: R, client: SimulatedClient): unknown;
}

export interface Behaviour<R extends Role = Role> {
  readonly name: string;
  readonly role: RoleClass<R>;
  /** Its share of the clients, relative to the other behaviours. Default: 1. */
  readonly weight?: number;
  /** The least and the most milliseconds before each choice. Default: 500 to 1500. */
  readonly pause?: readonly [least: number, most: number];
  /** Once for each client, before its first choice. If it fails, that client stops. */
  start?(role: R, client: SimulatedClient): unknown;
  readonly choices: readonly Choice<R>[];
}

/** How one kind of user picks among the actions, by weight and state. */
export function defineBehaviour<R extends Role>(behaviour: Behaviour<R>): Behaviour<R> {
  try {
    checkOptions(behaviour, ['name', 'role', 'weight', 'pause', 'start', 'choices']);
    const { name, role, weight, pause = [0, 0], choices } = behaviour;
    demand(typeof name === 'string' && name !== '', 'It needs a "name".');
    demand(typeof role === 'function', '"role" must be a class that extends Role.');
    demand(
      pause.length === 2 && pause.every(Number.isFinite) && pause[0] >= 0 && pause[0] <= pause[1],
      '"pause" must be the least and the most milliseconds, such as [500, 1500].',
    );
    demand(Array.isArray(choices) && choices.length > 0, 'It needs at least one of "choices".');
    for (const choice of choices) {
      checkOptions(choice, ['weight', 'when', 'run']);
      demand(typeof choice.run === 'function', 'Each choice needs a function "run".');
    }
    for (const each of [weight, ...choices.map((choice) => choice.weight)]) {
      demand(each === undefined || (Number.isFinite(each) && each > 0), `A weight must be above 0, not ${each}.`);
    }
    return behaviour;
  } catch (error) {
    throw new ColdframeError(`The behaviour "${behaviour?.name ?? ''}" is not valid. ${messageOf(error)}`);
  }
}

function demand(holds: boolean, problem: string): void {
  if (!holds) throw new ColdframeError(problem);
}
