// `npm run bench -- [PICTURE...] [--bases hevc,vvc] [--efforts fast,standard] [--only encoders|kernels|scale]`, on an idle machine.
// docs/speed.md gives the method.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { benchEncoders } from './encoders.mjs';
import { benchKernels } from './kernels.mjs';
import { benchScale } from './scale.mjs';
import { readPictures, withScratch } from './tools.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    bases: { type: 'string', default: 'hevc,vvc' },
    efforts: { type: 'string', default: 'fast,standard,thorough' },
    only: { type: 'string' },
  },
});
const bundled = fileURLToPath(new URL('../../experiments/pictures', import.meta.url));
const files =
  positionals.length > 0
    ? positionals
    : readdirSync(bundled).flatMap((name) => (name.endsWith('.png') ? join(bundled, name) : []));

const parts = {
  encoders: (clip, folder) => benchEncoders(clip, values.bases.split(','), values.efforts.split(','), folder),
  kernels: benchKernels,
  scale: benchScale,
};
if (values.only && !parts[values.only]) throw new Error(`--only takes one of ${Object.keys(parts).join(', ')}`);

console.log(`${cpus()[0].model}, Node ${process.version}`);
const clip = await readPictures(files);
for (const name of values.only ? [values.only] : ['encoders', 'kernels'])
  await withScratch((folder) => parts[name](clip, folder));
