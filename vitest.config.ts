import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { builtCode } from './test/support/built-code.js';
import { SlowFirst } from './test/support/slow-first.js';

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  plugins: [builtCode],
  resolve: {
    alias: [
      { find: /^intralab\/plugin$/, replacement: path('dist/core/plugin/index.js') },
      { find: /^intralab$/, replacement: path('dist/core/index.js') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: './test/support/built-code.ts',
    setupFiles: './test/support/setup.ts',
    reporters: ['default', './test/support/skip-reporter.ts'],
    // The default leaves one core free, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    // Files share a process, so the codec is loaded and warmed up once for each core.
    isolate: false,
    // Tests code small pictures with ever new codecs, so the engine would spend half its time compiling and collecting.
    execArgv: [
      '--max-inlined-bytecode-size-cumulative=100',
      '--min-semi-space-size=16',
      '--initial-old-space-size=256',
    ],
    sequence: { sequencer: SlowFirst },
    provide: {
      // Tests in test/released/, which is never edited, that run only with INTRALAB_LONG=1.
      longReleasedTests: ['the program runs, and the search chooses every tool of its plugins'],
      // How the names of those start that no longer run. The anchor's quantiser and pruning are now faster ones that
      // choose a little differently, and test/compression/ holds what they achieve.
      retiredReleasedTests: 'the anchor writes the slices that it wrote',
    },
    // These only end a test that hangs. A busy machine must never reach them.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    server: { deps: { external: [/\/dist\/(core|plugins)\//] } },
  },
});
