import { describeWith } from '../support/needs.ts';
import { killAtSeededMoments } from './kills.ts';

describeWith([process.platform !== 'linux' && 'needs /proc'], 'killing a run of processes', () => {
  killAtSeededMoments({ inCi: 5 });
});
