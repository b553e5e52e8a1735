import { expect, test } from 'vitest';
import { project } from '../support/project.ts';

const HIDE = `
  export function resolve(name, context, next) {
    return next(process.env.HIDDEN.split(' ').includes(name.split('/')[0]) ? 'not-installed' : name, context);
  }`;

async function doctor(hidden) {
  const made = project({
    'environments/coldframe.yml':
      'databases: { a: { type: mysql }, b: { type: mongodb, version: 8.0.4 }, c: { type: redis } }',
    'hide.js': HIDE,
    'register.js': "import { register } from 'node:module';\nregister('./hide.js', import.meta.url);",
  });
  return made.coldframe(['doctor'], {
    env: { HIDDEN: hidden, NODE_OPTIONS: '--import ./register.js', PATH: made.folder },
  });
}

test('doctor gives the command that installs each driver', async () => {
  const { code, output } = await doctor('mysql2 mongodb redis');
  expect(code).not.toBe(0);
  for (const name of ['mysql2', 'mongodb', 'redis']) expect(output).toContain(`npm install --save-dev ${name}\n`);
});

test('doctor gives the command that installs each server', async () => {
  const { output } = await doctor('mongodb-memory-server-core');
  expect(output).toContain('npm install --save-dev mongodb-memory-server-core');
  expect(output).toContain('sudo apt-get install redis-server');
});
