import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { commands } from '../../src/cli/commands.ts';
import { project } from '../support/project.ts';

test('the help lists every command, and --version gives the version', async () => {
  const made = project();
  const [help, own, version] = await Promise.all(
    [['--help'], ['help', 'up'], ['--version']].map((args) => made.coldframe(args)),
  );
  expect(help.code).toBe(0);
  for (const name of Object.keys(commands)) expect(help.stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
  expect(own.stdout).toContain('--write-env');
  expect(version).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
});

test.each([
  [[], 'Usage: coldframe'],
  [['docter'], 'Did you mean doctor?'],
  [['doctor', '--evn', 'x'], 'Did you mean --env?'],
  [['init', 'here'], 'too many arguments'],
])('wrong usage exits with 2: %j', async (args, message) => {
  expect(await project().coldframe(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test('a ColdframeError is printed as its message alone', async () => {
  const { code, stderr } = await project().coldframe(['up']);
  expect(code).toBe(2);
  expect(stderr).toMatch(/^There is no configuration at environments\/coldframe.yml\. [^\n]*\n$/);
});
