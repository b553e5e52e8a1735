import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { limits } from '../../src/config/limit-keys.ts';
import { project, ROOT, startLane } from '../support/project.ts';

test('in a heap of 128 MB, each runaway is refused by the name of its limit, and the lane goes on', async () => {
  const methods = ['Small', 'Large', 'Huge', 'Silent'].map((name) => `rpc ${name} (Note) returns (stream Note);`);
  const made = project({
    'runaway.js': readFileSync(`${ROOT}/test/limits/runaway.js`),
    'environments/flood.proto': `syntax = "proto3"; message Note { string text = 1; } service Flood { ${methods.join(' ')} }`,
    'environments/coldframe.yml': `
      limits: { message_size: 1MiB, stream_size: 4MiB, stream_messages: 100, events: 200, traffic_size: 8MiB }
      queues:
        events: { type: mqtt, topics: [flood] }
      services:
        web: { url: "http://127.0.0.1:\${WEB}" }
        rpc: { url: "grpc://127.0.0.1:\${GRPC}", proto: flood.proto }`,
  });
  const { code, stdout, stderr } = await made.spawn(['--max-old-space-size=128', 'runaway.js']).done;
  expect(code, stderr).toBe(0);
  const limit = (key) => expect.stringContaining(`raise "limits.${key}"`);
  expect(JSON.parse(stdout)).toEqual({
    endless: limit('body_size'),
    bomb: limit('body_size'),
    drip: expect.stringContaining('100 ms'),
    silent: expect.stringContaining('100 ms'),
    deep: limit('nesting'),
    manyInStream: limit('stream_messages'),
    largeStream: limit('stream_size'),
    hugeInStream: limit('message_size'),
    silentStream: 'DEADLINE_EXCEEDED',
    manyMessages: limit('events'),
    largeMessages: limit('traffic_size'),
    hugeMessage: limit('message_size'),
    afterwards: 200,
  });
});

test('coldframe.yml sets the limits on values', async () => {
  const lane = await startLane('limits: { nesting: 3 }');
  await lane.scenario(({ variables }) => {
    variables.set('shallow', [[1]]);
    expect(() => variables.set('deep', [[[[[1]]]]])).toThrow(/more than 3 levels.*limits\.nesting/);
  });
});

test('the manual lists every limit', () => {
  const page = readFileSync(`${ROOT}/docs/reliability.md`, 'utf8');
  expect(Object.keys(limits.shape).filter((key) => !page.includes(`| \`${key}\` |`))).toEqual([]);
});
