import { ColdframeError } from '../errors/coldframe-error.ts';
import { checkOptions } from '../scenario/check-options.ts';
import type { DeedKind } from './meter.ts';
import type { Role } from './role.ts';

export type Action<R extends Role, Args extends unknown[], Result> = (role: R, ...args: Args) => Promise<Result>;

export interface Condition<R extends Role, Args extends unknown[], Result> extends Action<R, Args, Result> {
  /** The same condition with another time limit, in milliseconds. */
  within(limit: number): Action<R, Args, Result>;
}

/** An API call that someone makes. Steps call it like any function, and a simulation counts and times it by its name. */
export function defineAction<R extends Role, Args extends unknown[], Result>(
  name: string,
  perform: (role: R, ...args: Args) => Result | Promise<Result>,
): Action<R, Args, Result> {
  checkDefinition('action', name, perform);
  return measured('action', name, perform);
}

/** Something to wait for: `check` is repeated until it neither throws an assertion error nor returns false. */
export function defineCondition<R extends Role, Args extends unknown[], Result>(
  name: string,
  check: (role: R, ...args: Args) => Result | Promise<Result>,
  options: { readonly within?: number } = {},
): Condition<R, Args, Result> {
  checkDefinition('condition', name, check);
  checkOptions(options, ['within']);
  const waiting = (within: number | undefined): Action<R, Args, Result> => {
    if (within !== undefined && !(Number.isFinite(within) && within >= 0)) {
      throw new ColdframeError(`The limit of the condition "${name}" must be a number of milliseconds, not ${within}.`);
    }
    return measured('condition', name, (role: R, ...args: Args) =>
      role.scenario.eventually(() => check(role, ...args), { within }),
    );
  };
  return Object.assign(waiting(options.within), { within: waiting });
}

function measured<R extends Role, Args extends unknown[], Result>(
  kind: DeedKind,
  name: string,
  perform: (role: R, ...args: Args) => Result | Promise<Result>,
): Action<R, Args, Result> {
  return (role, ...args) => {
    if (!role?.actor) {
      throw new ColdframeError(
        `The ${kind} "${name}" takes a role first, such as scenario.actor("Ana").as(Passenger).`,
      );
    }
    const work = async (): Promise<Result> => perform(role, ...args);
    const { meter, claims } = role.scenario;
    if (meter) return meter.measure(kind, name, work);
    return kind === 'condition' ? claims.watch(name, work()) : work();
  };
}

function checkDefinition(kind: DeedKind, name: unknown, body: unknown): void {
  if (typeof name === 'string' && name.trim() && typeof body === 'function') return;
  throw new ColdframeError(`Every ${kind} needs a name, and then a function.`);
}
