import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeWith, needs } from '../support/needs.ts';
import { project } from '../support/project.ts';

describeWith([needs.program('go')], 'the Go example', () => {
  test('is compiled by prepare, passes, and each of its lives writes coverage', { timeout: 300_000 }, async () => {
    const made = project().copy('examples/shortener');
    const env = { COLDFRAME_CONFIG: 'examples/shortener/environments/coldframe.yml' };
    const { code, output } = await made.cucumber(['examples/shortener/features'], { env });
    expect(output).toContain('2 scenarios (2 passed)');
    expect(code).toBe(0);

    const coverage = made.path('examples/shortener/reports/coverage');
    expect(readdirSync(coverage).filter((name) => name.startsWith('covcounters.'))).toHaveLength(2);
    // One scenario reaches the redirect and the other the 404, so this takes both.
    expect(execFileSync('go', ['tool', 'covdata', 'func', '-i', coverage], { encoding: 'utf8' })).toMatch(
      /follow\s+100.0%/,
    );
  });
});
