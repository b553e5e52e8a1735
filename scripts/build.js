// Compiles src/ to dist/.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
try {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: ['ignore', 2, 2],
  });
} catch {
  process.exit(1);
}
if (existsSync('dist/cli/main.js')) chmodSync('dist/cli/main.js', 0o755);
// Written last, so that a failed or interrupted build is never taken for a current one.
writeFileSync('dist/.built', '');
