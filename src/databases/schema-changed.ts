import { ColdframeError } from '../errors/coldframe-error.ts';

/** What `confirmTracking` throws. */
export function schemaHasChanged(database: string): ColdframeError {
  return new ColdframeError(`The schema of "${database}" has changed, so not every change of a row is known.`);
}
