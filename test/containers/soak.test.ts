import { expect } from 'vitest';
import { killAtSeededMoments } from '../soak/kills.ts';
import { describeOnEngine, labelled } from './support.ts';

describeOnEngine('killing a run of containers', ['postgres', 'node-packages'], () => {
  killAtSeededMoments({
    inCi: 3,
    slowness: 2,
    env: {
      COLDFRAME_ENV: 'docker',
      POSTGRES_IMAGE: 'coldframe.test/postgres',
      RIDES_BASE_IMAGE: 'coldframe.test/node-packages',
    },
    expectEngineClean: async (laneId) => expect(await labelled(`coldframe.lane=${laneId}`)).toEqual([]),
  });
});
