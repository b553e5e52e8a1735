import { join } from 'node:path';
import { Lane } from 'coldframe';
import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { Project, ROOT } from '../support/project.ts';

export const PEER = join(ROOT, 'test/grpc/peer');
export const PROTO = join(PEER, 'lab.proto');
export const [ECHO, COUNT, SUM, CHAT] = ['Echo', 'Count', 'Sum', 'Chat'].map((name) => `lab.v1.Lab/${name}`);

/** A service's entry in coldframe.yml, as JSON. */
export function labService(name, keys = {}, environment = {}) {
  return {
    command: ['node', join(PEER, 'server.js')],
    ports: { grpc: 'auto' },
    environment: { PORT: `\${${name}.port}`, ...environment },
    ...keys,
  };
}

/** One lane for the file, and a scenario for each test. */
export function sharedLane(config, files = {}) {
  const project = new Project({ 'environments/coldframe.yml': JSON.stringify(config), ...files });
  const current = {
    lane: undefined,
    scenario: undefined,
    async next() {
      await current.scenario?.end();
      current.scenario = await current.lane.beginScenario();
    },
  };
  beforeAll(async () => {
    current.lane = await Lane.start(project.laneOptions());
  });
  beforeEach(current.next);
  afterEach(() => current.scenario.end());
  afterAll(async () => {
    await current.lane?.stop();
    project.remove();
  });
  return current;
}
