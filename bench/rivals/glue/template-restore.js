// Containers started once. The PostgreSQL module's snapshot is restored between scenarios.
import { AfterAll, Before, BeforeAll } from '@cucumber/cucumber';
import { startContainers } from './containers.js';
import { startDoubles } from './doubles.js';

let containers;
let isUsed = false;

BeforeAll(async () => {
  containers = await startContainers(await startDoubles(process.env.GATEWAY));
  await containers.postgres.snapshot();
});

Before(async () => {
  if (isUsed) await containers.postgres.restoreSnapshot();
  isUsed = true;
});

AfterAll(() => containers?.stop());
