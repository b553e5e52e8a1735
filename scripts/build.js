// Compiles src/ to dist/, and generates the files that editors read.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import 'tsx/esm';
import { bundle } from './bundle.js';

rmSync('dist', { recursive: true, force: true });
try {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: ['ignore', 2, 2],
  });
} catch {
  process.exit(1);
}
await bundle();
chmodSync('dist/cli/main.js', 0o755);

// The HTML report's page, as one script and one style sheet to put inline.
buildSync({
  entryPoints: ['src/report/page/main.ts', 'src/report/page/main.css'],
  outdir: 'dist/report/page',
  bundle: true,
  minify: true,
});

const { editorGlue } = await import('../src/editor/glue.ts');
const { configJsonSchema } = await import('../src/editor/json-schema.ts');
writeFileSync('dist/editor/built-in-steps.js', editorGlue());
writeFileSync('dist/editor/coldframe.schema.json', `${JSON.stringify(await configJsonSchema(), null, 2)}\n`);

// Written last, so that a failed or interrupted build is never taken for a current one.
writeFileSync('dist/.built', '');
