import type { Query, Request } from '../snapshot/format.ts';
import type { Asked } from './bindings.ts';

/** One request, from the moment it came until it is answered or refused. */
export interface Question {
  readonly asked: Asked;
  /** Stands for its connection. */
  readonly session: object;
  /** It has waited a while for the recorded order to come about. */
  readonly isImpatient: boolean;
}

export type Ruling =
  | { readonly answer: Query }
  /** With `mayPass`, what other connections do can still make it right. */
  | { readonly problem: string; readonly mayPass?: boolean };

/** The recording of one scenario or interlude, being played. */
export interface Script {
  rule(question: Question): Ruling;
  /** The recorded writes that have not come. */
  missing(): Request[];
}
