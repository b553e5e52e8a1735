import { Lane } from 'coldframe';
import { figure } from './figures.js';
import { interleave, timed } from './measure.js';
import { benchPath } from './scratch.js';

/** Times `lane.reset()`, which stops a stateful service and starts it until it is ready, against `bare`. */
export async function compareRestarts(config, rounds, bare) {
  const lane = await Lane.start({ config: benchPath(`suite/environments/${config}.yml`) });
  try {
    const samples = await interleave(rounds, {
      bare,
      async coldframe() {
        await lane.scenario(async (scenario) => (await scenario.http().get('/health')).expectStatus(200));
        return timed(() => lane.reset());
      },
    });
    return { pairs: [[figure(samples.coldframe), figure(samples.bare)]] };
  } finally {
    await lane.stop();
  }
}
