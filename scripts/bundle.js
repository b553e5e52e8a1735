// Joins the modules of src/ into a few files, since Node takes longer to find and link a module than to run it.
// Dependencies stay packages of their own, which users update without waiting for us.
import { readFileSync } from 'node:fs';
import { isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';

const { bin, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const PUBLISHED = [...Object.values(bin), ...Object.values(exports).flatMap((paths) => paths.default ?? [])];

const FILE_BY_URL = /new URL\('(\.[^']+)\.js', import\.meta\.url\)/g;
const OWN_URL = /OWN_URL\(["']([^"']+)["']\)/g;

const nameOf = (source) => relative('src', source).replaceAll(sep, '/').replace(/\.ts$/, '');

/**
 * Lets the source be written as if each module were a file in dist/: `import.meta.url` is that file's, and a module
 * that is named by `new URL('./task.js', import.meta.url)` does become that file.
 */
const keepPlaces = {
  name: 'keep-places',
  transform(code, id) {
    if (!code.includes('import.meta.url')) return undefined;
    for (const [, path] of code.matchAll(FILE_BY_URL)) {
      const source = resolve(id, '..', `${path}.ts`);
      this.emitFile({ type: 'chunk', id: source, fileName: `${nameOf(source)}.js`, preserveSignature: 'strict' });
    }
    return code.replaceAll('import.meta.url', `OWN_URL('${nameOf(id)}.js')`);
  },
  renderChunk: (code, { fileName }) =>
    code.replace(
      OWN_URL,
      (_, place) => `new URL('./${posix.relative(posix.dirname(fileName), place)}', import.meta.url).href`,
    ),
};

/** The first group that reaches a module has it. Whatever none reaches is loaded on demand. */
const GROUPS = {
  // These start in a process or at a moment of their own, and must not pay for the rest.
  small: ['runtimes/janitor/main', 'cucumber/profile'],
  core: ['index', 'cucumber/index', 'cucumber/plugin', 'cucumber/formatter'],
};

function importedBy(id, graph, found = new Set()) {
  for (const imported of graph.getModuleInfo(id)?.importedIds ?? []) {
    if (!found.has(imported)) importedBy(imported, graph, found.add(imported));
  }
  return found;
}

/** Cucumber refuses to be imported by a plugin, so a module that needs it stays out. */
function groupOf(name) {
  let members;
  const test = (id, graph) => {
    members ??= new Set(GROUPS[name].flatMap((root) => [...importedBy(resolve('src', `${root}.ts`), graph)]));
    return members.has(id) && !importedBy(id, graph).has('@cucumber/cucumber');
  };
  return { debugName: name, name: (id, graph) => (test(id, graph) ? name : undefined) };
}

export async function bundle() {
  const names = PUBLISHED.map((path) => posix.relative('dist', path).replace(/\.js$/, ''));
  await build({
    input: Object.fromEntries(names.map((name) => [name, `src/${name}.ts`])),
    platform: 'node',
    external: (specifier) => !specifier.startsWith('.') && !specifier.startsWith('src/') && !isAbsolute(specifier),
    plugins: [keepPlaces],
    preserveEntrySignatures: 'strict',
    onLog: (level, log, tell) => tell(level === 'warn' ? 'error' : level, log),
    output: {
      dir: 'dist',
      chunkFileNames: 'shared/[name]-[hash].js',
      keepNames: true,
      codeSplitting: { groups: Object.keys(GROUPS).map(groupOf) },
    },
  });
}
