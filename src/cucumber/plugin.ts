// Runs in Cucumber's coordinator. It must not import "@cucumber/cucumber" itself, which is not ready for support code yet.
import { randomBytes } from 'node:crypto';
import type { Plugin } from '@cucumber/cucumber/api';
import { refuseEmptyRuns } from './empty-runs.ts';

const plugin: Plugin = {
  type: 'plugin',
  coordinator(context) {
    // Workers inherit it, which is how the lanes of one run know each other.
    process.env.COLDFRAME_RUN_ID = randomBytes(6).toString('hex');
    refuseEmptyRuns(context);
  },
};

export default plugin;
