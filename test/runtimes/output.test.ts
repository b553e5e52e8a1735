import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Output } from '../../src/runtimes/output.ts';

function linesOf(chunks) {
  const output = new Output();
  const lines = [];
  output.onLine((line) => lines.push(line));
  for (const chunk of chunks) output.write('stdout', Buffer.from(chunk));
  output.end();
  return lines;
}

test('lines come whole however the bytes were cut, also inside a character', () => {
  const bytes = Buffer.from('ready\r\nprêt 🚕\n\x1b[32mgreen\x1b[0m\nno end');
  const cuts = fc.uniqueArray(fc.integer({ min: 1, max: bytes.length - 1 }));
  fc.assert(
    fc.property(cuts, (at) => {
      const edges = [0, ...at.sort((a, b) => a - b)];
      const chunks = edges.map((from, index) => bytes.subarray(from, edges[index + 1]));
      expect(linesOf(chunks)).toEqual(['ready', 'prêt 🚕', 'green', 'no end']);
    }),
    { seed: 1 },
  );
});

test('the two streams do not mix inside a line', () => {
  const output = new Output();
  output.write('stdout', Buffer.from('rea'));
  output.write('stderr', Buffer.from('warning\n'));
  output.write('stdout', Buffer.from('dy\n'));
  expect(output.lastLines).toEqual(['warning', 'ready']);
});
