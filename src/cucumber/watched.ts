let isWatchedProcess = false;

/** For `coldframe watch`, whose process runs Cucumber again and again, on whichever scenarios a change bears on. */
export function markWatched(): void {
  isWatchedProcess = true;
}

export function isWatched(): boolean {
  return isWatchedProcess;
}
