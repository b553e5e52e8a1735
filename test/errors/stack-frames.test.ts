import { expect, test } from 'vitest';
import { framesOf } from '../../src/errors/stack-frames.ts';

test.each(['no', '', 'at', 'a\n    at fake (service.js:1:1)'])('the frames follow the message %j', (message) => {
  const frames = framesOf(new Error(message));
  expect(frames).toMatch(/^\n +at .*stack-frames\.test\.ts.*\n +at /);
  expect(frames).not.toContain('fake');
});

test('an error without frames has none, and one whose message was changed keeps its own', () => {
  const bare = Object.assign(new Error('a\n    at fake (service.js:1:1)'), {
    stack: 'Error: a\n    at fake (service.js:1:1)',
  });
  expect(framesOf(bare)).toBe('');
  const changed = Object.assign(new Error('new'), { stack: 'Error: old\n    at step (steps.ts:1:1)' });
  expect(framesOf(changed)).toBe('\n    at step (steps.ts:1:1)');
});
