import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/random/seeded-random.ts';
import { example } from '../support/example.ts';
import { watchedRun } from '../support/watched-run.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGKILL'];
const TWO_SCENARIOS = ['--tags', '@booking or @telemetry'];

/** The lane's method that begins each phase, which of its calls, and about how long the phase takes in milliseconds. */
const PHASES = [
  { phase: 'a start with empty caches', method: 'startMocks', call: 1, length: 3000, isCold: true },
  { phase: 'a scenario', method: 'beginScenario', call: 1, length: 200 },
  // The hooks and beginScenario() each call reset(), so the third call is the first that has work to do.
  { phase: 'a reset', method: 'reset', call: 3, length: 600 },
  { phase: 'the teardown', method: 'stop', call: 1, length: 200 },
  { phase: 'a start', method: 'startMocks', call: 1, length: 1500 },
];

/** The runner signals itself, so that the moment does not depend on how fast its output reaches the test. */
const SABOTEUR = `
  import { writeFileSync } from 'node:fs';
  import { Lane } from 'coldframe';
  const { method, call, delay, signal } = JSON.parse(process.env.KILL ?? '{}');
  const original = Lane.prototype[method];
  let calls = 0;
  if (original) {
    Lane.prototype[method] = function (...args) {
      writeFileSync('lane-id', this.resource('rides').context.laneId);
      if (++calls === call) setTimeout(() => process.kill(process.pid, signal), delay);
      return original.apply(this, args);
    };
  }`;

/** `npm run soak` takes 50 moments. `inCi` is how many every other run takes. */
export function killAtSeededMoments({ inCi, env = {}, slowness = 1, expectEngineClean = async (_laneId) => {} }) {
  const random = seededRandom(process.env.COLDFRAME_SOAK ?? 'ci');
  const moments = Array.from({ length: process.env.COLDFRAME_SOAK ? 50 : inCi }, (_, index) => {
    const phase = PHASES[index % PHASES.length];
    return { ...phase, signal: SIGNALS[index % SIGNALS.length], delay: Math.round(random() * phase.length * slowness) };
  });

  test.each(moments)('$signal $delay ms into $phase leaves nothing, and spoils no cache', async (moment) => {
    const copy = example().write({ 'support/z-saboteur.ts': SABOTEUR });
    const variables = { ...env, ...(moment.isCold && { COLDFRAME_CACHE_DIR: copy.path('cache') }) };
    const killed = watchedRun(copy, TWO_SCENARIOS, { ...variables, KILL: JSON.stringify(moment) });
    const { signal, output } = await killed.done;
    expect(signal, output).toBe(moment.signal);
    await killed.expectNothingLeft(60_000);
    await expectEngineClean(readFileSync(copy.path('lane-id'), 'utf8'));

    // Only a start writes to the caches, and they are all that one run hands to the next.
    if (moment.method !== 'startMocks') return;
    const next = await copy.cucumber(['--tags', '@booking'], { env: variables });
    expect(next.code, next.output).toBe(0);
  });
}
