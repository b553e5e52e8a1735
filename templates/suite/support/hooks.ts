import { After, AfterAll, Before, BeforeAll } from '@cucumber/cucumber';
import { Lane } from 'coldframe';
import { untimed } from 'coldframe/cucumber';
import type { World } from './world.ts';

// Each Cucumber worker runs this file, and so has a whole system of its own.
let lane: Lane;

BeforeAll(untimed, async () => {
  lane = await Lane.open(); // reads environments/coldframe.yml and detects TESTER_ADDRESS
  await lane.startMocks(); // they listen at TESTER_ADDRESS before any service can dial them
  await lane.startDatabasesAndQueues();
  await lane.startServices();
  await lane.takeBaseline();
});

Before(untimed, async function (this: World, hook) {
  await lane.reset(); // back to the baseline; stateful services restart
  await this.beginScenario(lane, hook);
});

After(untimed, async function (this: World, hook) {
  await this.endScenario(hook);
});

AfterAll(untimed, async () => {
  await lane?.stop();
});
