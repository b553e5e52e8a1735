import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const SOURCE = fileURLToPath(new URL('src/', import.meta.url));
const builtUrl = (id: string): string => new URL(`dist/${id.slice(SOURCE.length, -3)}.js`, import.meta.url).href;

export default defineConfig({
  plugins: [
    {
      // As in the build, so that a module imported from src/ finds the janitor and the report's page.
      name: 'built-places',
      transform: (code, id) =>
        id.startsWith(SOURCE) ? code.replaceAll('import.meta.url', JSON.stringify(builtUrl(id))) : undefined,
    },
  ],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/build-first.ts'],
    reporters: ['default', './test/support/skip-reporter.ts'],
    // These are deadlines for a busy machine, not expectations of speed.
    testTimeout: 120_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    // The built package runs as Node loads it for users, untouched by Vite.
    server: { deps: { external: [/\/dist\//] } },
  },
});
