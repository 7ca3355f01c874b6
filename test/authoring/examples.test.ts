// The plugins that the docs show. `install.test.ts` checks and runs them as a user would.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { loadPlugins } from '../../core/plugin/load.js';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test.each([
  ['docs/examples/smooth.ts', 60],
  ['docs/examples/haar.ts', 60],
  ['docs/examples/copy.ts', 120],
  ['core/authoring/templates/padder.ts', 22],
  ['core/authoring/templates/transform.ts', 60],
  ['core/authoring/templates/loop-filter.ts', 60],
])('%s is a plugin in under %i lines', async (path, limit) => {
  const registry = await loadPlugins([fileURLToPath(new URL(`../../${path}`, import.meta.url))]);
  expect(registry.all().filter(({ builtIn }) => !builtIn)).toHaveLength(1);
  expect(read(path).trimEnd().split('\n').length).toBeLessThan(limit);
});

const PAGES = ['', '-prediction', '-partitions', '-residuals', '-loop-filters', '-kernels', '-networks'].map(
  (name) => `docs/contracts${name}.md`,
);

test.each(PAGES)('the code on %s is that of the files which it names', (page) => {
  const excerpts = [...read(page).matchAll(/^```\w+\n\/\/ (?:From )?(\S+\.(?:ts|json))\n([\s\S]*?)^```$/gm)];
  const unindented = (text: string) => text.replace(/^ +/gm, '');
  expect(excerpts.length).toBeGreaterThan(0);
  for (const [, file, code] of excerpts) {
    const path = file.startsWith('examples/') ? `docs/${file}` : `core/authoring/templates/${file}`;
    expect(unindented(read(path))).toContain(unindented(code));
  }
});
