// Compiles the TypeScript and the AssemblyScript kernels into dist/.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

/** @param {string} script @param {string[]} args */
function run(script, args) {
  execFileSync(process.execPath, [script, ...args], { stdio: ['ignore', 2, 2] });
}

/** The kernels take several seconds to compile, so they are rebuilt only when their source or flags change. */
function buildKernels() {
  const source = 'core/kernels/assembly';
  if (!existsSync(`${source}/index.ts`)) return;
  const flags = '--enable simd --runtime stub -O3 --noAssert --importMemory --use abort= --debug'.split(' ');
  const hash = createHash('sha256').update(flags.join(' '));
  for (const file of readdirSync(source).sort()) hash.update(readFileSync(`${source}/${file}`));
  const digest = hash.digest('hex');
  const stamp = 'dist/kernels.hash';
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  run('node_modules/assemblyscript/bin/asc.js', [`${source}/index.ts`, ...flags, '-o', 'dist/kernels.wasm']);
  writeFileSync(stamp, digest);
}

function buildTypeScript() {
  // Plugins are found by listing their folders, so the output of a deleted file must not linger.
  for (const folder of ['dist/core', 'dist/plugins']) rmSync(folder, { recursive: true, force: true });
  run('node_modules/typescript/bin/tsc', ['--noCheck']);
  if (existsSync('dist/core/cli/main.js')) chmodSync('dist/core/cli/main.js', 0o755);
}

mkdirSync('dist', { recursive: true });
buildKernels();
buildTypeScript();
