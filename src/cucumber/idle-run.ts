/** Through the environment, which Cucumber's workers inherit. It holds the id of the run, and so ends with that run. */
const VARIABLE = 'COLDFRAME_IDLE_RUN';

/** For a shard that has no scenario. Cucumber would still run BeforeAll, and start a lane for nothing. */
export function markIdle(): void {
  process.env[VARIABLE] = process.env.COLDFRAME_RUN_ID;
}

export function isIdle(): boolean {
  return process.env[VARIABLE] !== undefined && process.env[VARIABLE] === process.env.COLDFRAME_RUN_ID;
}
