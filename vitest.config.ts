import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^intralab\/plugin$/, replacement: path('core/plugin/index.ts') },
      { find: /^intralab$/, replacement: path('dist/core/index.js') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    reporters: ['default', './test/support/skip-reporter.ts'],
    // The default leaves one core free, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Node loads the built package itself, as it does for a user.
    server: { deps: { external: [/\/dist\/(core|plugins)\//] } },
  },
});
