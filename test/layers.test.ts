import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/project.ts';

const SOURCE = join(ROOT, 'src');
const table = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8').split('## The source')[1];
const rows = [...table.matchAll(/^\| (`[^|]+)\|/gm)].map(([, cell]) =>
  [...cell.matchAll(/`([a-z]+)\/`/g)].map(([, name]) => name),
);
const rowOf = (folder) => rows.findIndex((row) => row.includes(folder));
const folderOf = (path) => relative(SOURCE, path).split(sep)[0];

/** Types may point upwards, since they leave no trace in the running program. */
function importsOf(file) {
  const found = readFileSync(file, 'utf8').matchAll(
    /^(?:import|export) (?!type )[^;]*?from '(\.[^']+)'|(?<!typeof )import\('(\.[^']+)'\)/gm,
  );
  return [...found].map(([, fixed, onDemand]) => join(dirname(file), fixed ?? onDemand));
}

test('the table in docs/architecture.md has every folder, and no other', () => {
  expect(rows.flat().sort()).toEqual(readdirSync(SOURCE).filter((name) => name !== 'index.ts'));
});

test('a folder imports only from the rows above its own', () => {
  const files = readdirSync(SOURCE, { recursive: true }).filter((path) => path.endsWith('.ts') && path !== 'index.ts');
  const crossings = files
    .flatMap((path) =>
      importsOf(join(SOURCE, path)).map((target) => [path, folderOf(join(SOURCE, path)), folderOf(target)]),
    )
    .filter(([, from, to]) => from !== to);
  expect(crossings.length).toBeGreaterThan(100);
  expect(crossings.filter(([, from, to]) => rowOf(to) >= rowOf(from)).map(([path, , to]) => `${path} → ${to}`)).toEqual(
    [],
  );
});
