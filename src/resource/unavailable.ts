import { ColdframeError } from '../errors/coldframe-error.ts';

/** A scenario touched an optional resource that is not there, or a service that needs one. Cucumber skips it. */
export class UnavailableError extends ColdframeError {}
