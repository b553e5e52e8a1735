/**
 * With a number, it ends the URL of a module that `coldframe watch` has loaded anew. It is a fragment, since for a query
 * tsx would make a second copy of a CommonJS file beside the one that `require` gives.
 */
export const RELOAD_MARK = '#reload-';

let isWatchedProcess = false;

/** For `coldframe watch`, whose process runs Cucumber again and again, on whichever scenarios a change bears on. */
export function markWatched(): void {
  isWatchedProcess = true;
}

export function isWatched(): boolean {
  return isWatchedProcess;
}
