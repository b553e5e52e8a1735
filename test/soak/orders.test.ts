import { expect, test } from 'vitest';
import { example } from '../support/example.ts';

const runs = process.env.COLDFRAME_SOAK ? 50 : 10;
const pairs = Array.from({ length: runs / 2 }, (_, index) => [2 * index + 1, 2 * index + 2]);

// Two runs share one checkout, with its caches and its reports folder, and keep two cores busy, which is when flakes show.
test.each(pairs)(
  'the example passes in the random orders %i and %i at once',
  { timeout: 600_000 },
  async (...seeds) => {
    const copy = example();
    const results = await Promise.all(seeds.map((seed) => copy.cucumber(['--order', `random:${seed}`])));
    for (const { code, output } of results) {
      expect(code, output).toBe(0);
      expect(Number(output.match(/(\d+) scenarios \(\1 passed\)/)?.[1]), output).toBeGreaterThanOrEqual(15);
    }
  },
);
