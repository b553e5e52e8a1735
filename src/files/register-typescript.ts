// Importing this lets Node load users' TypeScript files, in ESM and CommonJS projects alike.
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { register as registerCommonJs } from 'tsx/cjs/api';
import { register as registerEsm } from 'tsx/esm/api';

const OUR_FOLDER = fileURLToPath(new URL('..', import.meta.url));
const { extensions } = createRequire(import.meta.url);
const loadNatively = extensions['.js'];

registerCommonJs();
registerEsm();

// tsx would compile an ES module that is require()d into a second copy of itself. Node can load it as it is.
for (const ending of ['.js', '.mjs']) {
  const loadThroughTsx = extensions[ending] ?? loadNatively;
  extensions[ending] = (module, file) =>
    (file.includes(`${sep}node_modules${sep}`) || file.startsWith(OUR_FOLDER) ? loadNatively : loadThroughTsx)(
      module,
      file,
    );
}
