// Tests import `core/` and `plugins/` by their source paths, and get the built files. Node loads those itself, as it
// does for a user. They need no compiling, and they run faster than code that has been through Vite.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Plugin } from 'vitest/config';

const ROOT = join(import.meta.dirname, '../..');
const SOURCE_FOLDERS = ['core', 'plugins'];

/** What the build leaves out, such as the parts of the report's scripts, still comes from its source. */
export const builtCode: Plugin = {
  name: 'built-code',
  enforce: 'pre',
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith('.')) return undefined;
    const built = join(ROOT, 'dist', relative(ROOT, resolve(dirname(importer), specifier)));
    return existsSync(built) ? built.replaceAll('\\', '/') : undefined;
  },
};

const changedAt = (path: string): number => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Runs before the tests, so that none of them meets a stale build. */
export function setup(): void {
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  );
  // The build itself writes kernels beside their sources, and copies them last.
  const builtAt = changedAt('dist/core/kernels/kernels.wasm');
  if (sources.some((path) => changedAt(path) > builtAt))
    execFileSync(process.execPath, ['build.mjs'], { cwd: ROOT, stdio: 'inherit' });
}
