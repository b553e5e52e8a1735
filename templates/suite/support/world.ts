import { ColdframeWorld, useColdframe } from 'coldframe/cucumber';

/** What the steps of one scenario share. Add your own fields here. */
export class World extends ColdframeWorld {}

useColdframe({ world: World }); // also defines the built-in steps: npx coldframe steps
