// Compiles the TypeScript, the AssemblyScript kernels and the report's browser code into dist/.
import { execFileSync } from 'node:child_process';
import { appendFileSync, chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { joinBuilt } from './build-joined.mjs';
import { buildKernels, copyKernels } from './build-kernels.mjs';

/** @param {string} script @param {string[]} args */
function run(script, args) {
  execFileSync(process.execPath, [script, ...args], { stdio: ['ignore', 2, 2] });
}

function buildTypeScript() {
  // Plugins are found by listing their folders, so the output of a deleted file must not linger.
  for (const folder of ['dist/core', 'dist/plugins']) rmSync(folder, { recursive: true, force: true });
  run('node_modules/typescript/bin/tsc', ['--noCheck']);
  if (existsSync('dist/core/cli/main.js')) chmodSync('dist/core/cli/main.js', 0o755);
}

/** A plugin's weights lie beside its code. */
function copyModels() {
  for (const name of readdirSync('plugins', { recursive: true })) {
    if (name.endsWith('.model')) cpSync(`plugins/${name}`, `dist/plugins/${name}`);
  }
}

/** The scripts and the style that the HTML pages embed, and the same charts for drawing in Node. */
function buildBrowser() {
  const source = 'core/report/html/browser';
  rmSync(`dist/${source}`, { recursive: true, force: true });
  bundle({ entryPoints: ['report.ts', 'inspect.ts', 'style.css'].map((file) => `${source}/${file}`) });
  bundle({
    entryPoints: [`${source}/svg-files.ts`],
    inject: [`${source}/node-document.ts`],
    external: ['canvas'],
    format: 'esm',
    outExtension: { '.js': '.mjs' },
  });
}

/**
 * Each output ends with the licences of the packages bundled into it.
 * @param {import('esbuild').BuildOptions} options
 */
function bundle(options) {
  const { metafile } = buildSync({
    ...options,
    outdir: 'dist/browser',
    bundle: true,
    minify: true,
    target: 'es2023',
    metafile: true,
  });
  for (const [output, { inputs }] of Object.entries(metafile.outputs)) {
    const used = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
    const packages = new Set(used.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
    for (const folder of packages) {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      const licence = readFileSync(`${folder}/${file}`, 'utf8').replace(/\s+/g, ' ');
      appendFileSync(output, `/*! ${folder.replace(/^.*node_modules\//, '')}: ${licence}*/\n`);
    }
  }
}

const kernels = buildKernels();
buildTypeScript();
copyModels();
await joinBuilt();
buildBrowser();
copyKernels(await kernels);
