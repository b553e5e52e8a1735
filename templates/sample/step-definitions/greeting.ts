import { Then } from '@cucumber/cucumber';
import type { World } from '../support/world.ts';

// Your own steps have the typed API that the built-in ones use.
Then('the greeting is {string}', function (this: World, message: string) {
  this.scenario.response.expect('matches', { message });
});
