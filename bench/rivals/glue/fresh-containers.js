// New containers for each scenario.
import { After, Before, BeforeAll } from '@cucumber/cucumber';
import { startContainers } from './containers.js';
import { startDoubles } from './doubles.js';

let doubles;

BeforeAll(async () => {
  doubles = await startDoubles(process.env.GATEWAY);
});

Before(async function () {
  this.containers = await startContainers(doubles);
});

After(function () {
  return this.containers?.stop();
});
