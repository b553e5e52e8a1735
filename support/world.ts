import { ColdframeWorld, useColdframe } from 'coldframe/cucumber';

/** What the steps of one scenario share. */
export class World extends ColdframeWorld {}

useColdframe({ world: World });
