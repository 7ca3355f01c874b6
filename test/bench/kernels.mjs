// Each kernel against its plain twin, on the inputs that the tests compare them on.
import { readFileSync, rmSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { Bench } from 'tinybench';

const INPUTS = 16;

/** Lets a bundled file find the `.wasm` beside its source. */
const keepUrl = ({ path }) => ({
  contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path).href)),
  loader: 'ts',
});

/** The cases are TypeScript. */
async function loadCases() {
  const outfile = new URL('../../dist/bench-cases.js', import.meta.url);
  await build({
    stdin: {
      contents: "export * from '../kernels/cases.js'; export * from '../support/random.js';",
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    outfile: fileURLToPath(outfile),
    bundle: true,
    format: 'esm',
    packages: 'external',
    plugins: [{ name: 'keep-url', setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, keepUrl) }],
  });
  try {
    return await import(outfile);
  } finally {
    rmSync(outfile);
  }
}

export async function benchKernels() {
  const { KERNEL_CASES, seeded } = await loadCases();
  const rows = {};
  for (const [name, create] of Object.entries(KERNEL_CASES)) {
    rows[name] = {};
    for (const size of [4, 16]) {
      const cases = Array.from({ length: INPUTS }, (_, seed) =>
        create({ random: seeded(seed), width: size, height: size, bitDepth: 8 }),
      );
      const bench = new Bench({ time: 150, warmupTime: 150, throws: true });
      for (const side of ['simd', 'plain']) bench.add(side, () => void cases.map((entry) => entry[side]()));
      const [simd, plain] = bench.runSync().map(({ result }) => (1e6 * result.latency.p50) / INPUTS);
      rows[name][`${size}×${size} ns`] = Math.round(simd);
      rows[name][`${size}×${size} plain ÷ SIMD`] = Number((plain / simd).toFixed(1));
    }
  }
  console.table(rows);
}
