import { After, AfterAll, Before, BeforeAll } from '@cucumber/cucumber';
import { Lane } from 'coldframe';
import { type ColdframeWorld, untimed, useColdframe } from 'coldframe/cucumber';

useColdframe();

let lane: Lane;

BeforeAll(untimed, async () => {
  lane = await Lane.start();
});

Before(untimed, function (this: ColdframeWorld, hook) {
  return this.beginScenario(lane, hook);
});

After(untimed, function (this: ColdframeWorld, hook) {
  return this.endScenario(hook);
});

AfterAll(untimed, () => lane?.stop());
