import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commands } from '../../src/cli/commands.ts';
import { settingsSchema } from '../../src/config/settings.ts';
import { ROOT } from '../support/project.ts';
import { pages, parsePage, readPage } from './pages.ts';

/** As GitHub makes them from headings. */
const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function brokenLinks(page) {
  const targets = [...page.prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
  return targets
    .filter((target) => {
      if (/^[a-z]+:/.test(target)) return false;
      const [file, anchor] = target.split('#');
      const name = join(dirname(page.name), file);
      if (!existsSync(join(ROOT, name))) return true;
      return anchor !== undefined && !anchorsOf(file ? readPage(name) : page).includes(anchor);
    })
    .map((target) => `${page.name}: ${target}`);
}

test('every link leads to a file, and to a heading in it', () => {
  expect(pages.flatMap(brokenLinks)).toEqual([]);
});

test('a link to a missing page or heading is found', () => {
  const page = parsePage('docs/x.md', '# Here\n[a](#here) [b](#gone) [c](gone.md) [d](cli.md#gone) [e](cli.md#init)');
  expect(brokenLinks(page)).toEqual(['docs/x.md: #gone', 'docs/x.md: gone.md', 'docs/x.md: cli.md#gone']);
});

test.each([
  ['command', 'docs/cli.md', Object.keys(commands)],
  ['top-level key', 'docs/configuration.md', Object.keys(settingsSchema.shape)],
])('every %s has a row in %s', (_what, page, names) => {
  const { prose } = readPage(page);
  expect(names.filter((name) => !new RegExp(`^\\| \\[?\`${name}[\` ]`, 'm').test(prose))).toEqual([]);
});
