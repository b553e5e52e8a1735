// Prints the folders of node_modules that the given package.json needs at run time, one a line.
import { readFileSync } from 'node:fs';

const read = (path) => JSON.parse(readFileSync(path, 'utf8'));
const { packages } = read(new URL('../package-lock.json', import.meta.url));
const needed = new Set(Object.keys(read(process.argv[2]).dependencies).map((name) => `node_modules/${name}`));

for (const folder of needed) {
  // Nested packages come along with their folder, but what they need may not.
  const family = Object.keys(packages).filter((path) => path === folder || path.startsWith(`${folder}/node_modules/`));
  for (const name of family.flatMap((path) => Object.keys(packages[path].dependencies ?? {}))) {
    if (packages[`node_modules/${name}`]) needed.add(`node_modules/${name}`);
  }
  console.log(folder);
}
