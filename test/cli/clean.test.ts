import { expect, test } from 'vitest';
import { project } from '../support/project.ts';

/** Keeps the command away from this machine's engine and temporary folder. */
const apart = (made) => ({ env: { DOCKER_HOST: `unix://${made.path('none.sock')}`, TMPDIR: made.path('tmp') } });

test('with no project and no engine, it says where it did not look', async () => {
  const made = project({ 'tmp/other': '' });
  const { code, stdout } = await made.coldframe(['clean'], apart(made));
  expect(stdout).toMatch(/Looked on no database server[\s\S]*Looked for no containers[\s\S]*Nothing to remove/);
  expect(code).toBe(0);
});

test('it fails when the configuration has containers and there is no engine', async () => {
  const made = project({ 'tmp/other': '', 'environments/coldframe.yml': 'services: { app: { image: app } }' });
  const { code, stderr } = await made.coldframe(['clean'], apart(made));
  expect(stderr).toContain('No Docker engine answered');
  expect(code).toBe(1);
});
