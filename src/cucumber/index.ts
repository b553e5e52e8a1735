export type { StepGroup } from './steps/index.ts';
export { type ColdframeOptions, untimed, useColdframe } from './use-coldframe.ts';
export { ColdframeWorld } from './world.ts';
