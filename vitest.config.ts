import { defineConfig } from 'vitest/config';

export default defineConfig({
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
