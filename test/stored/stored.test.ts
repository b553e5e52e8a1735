// Each folder here is a small project with the snapshots, messages and timings that a release wrote for it.
// Never write them again: a release that changes a format adds a folder.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { project } from '../support/project.ts';

const releases = readdirSync(import.meta.dirname).filter((name) => !name.endsWith('.ts'));

describe.each(releases)('what %s stored', (release) => {
  function stored() {
    const made = project();
    cpSync(join(import.meta.dirname, release), made.folder, { recursive: true });
    return made;
  }

  test('its snapshots replay, and its messages are the history of a gate', async () => {
    const made = stored();
    // The gate runs the same cucumber.js and hooks.
    expect((await made.cucumber()).output).toContain('2 scenarios (2 passed)');
    const gate = await made.coldframe(['gate', '--service', 'notes', '--history', 'runs', '--output', 'verdict']);
    expect(gate.code, gate.output).toBe(0);
    const { scenarios } = JSON.parse(readFileSync(made.path('verdict/verdict.json'), 'utf8'));
    expect(scenarios.map(({ history }) => history.runs)).toEqual([1, 1]);
  });

  test("its shards' messages merge, with their journals and times", async () => {
    const made = stored();
    const merge = await made.coldframe(['report', 'runs/shard-1.ndjson', 'runs/shard-2.ndjson']);
    expect(merge.code, merge.output).toBe(0);
    expect(merge.output).toContain('2 scenarios (2 passed)');
    const timings = (path) => JSON.parse(readFileSync(made.path(path), 'utf8')).scenarios;
    expect(timings('reports/timings.json')).toEqual(timings('runs/timings.json'));
  });

  test('its timings balance shards', async () => {
    const env = { COLDFRAME_SHARD: '1/2', COLDFRAME_TIMINGS: 'runs/timings.json' };
    const made = stored();
    const run = await made.cucumber([], { env });
    expect(run.code, run.output).toBe(0);
    const { scenarios } = JSON.parse(readFileSync(made.path('runs/timings.json'), 'utf8'));
    const [[longest]] = Object.entries(scenarios).sort(([, a], [, b]) => b - a);
    expect(readFileSync(made.path('reports/shard-1/junit.xml'), 'utf8')).toContain(longest.split('#')[1]);
  });
});
