// `npm run bench -- [PICTURE...] [--bases hevc,vvc] [--efforts fast,standard] [--only PART] [--against CHECKOUT]`,
// on an idle machine. docs/speed.md gives the method.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { benchCheckouts } from './checkouts.mjs';
import { benchCopies } from './copies.mjs';
import { benchDecoders } from './decoders.mjs';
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
    against: { type: 'string' },
  },
});
const bundled = fileURLToPath(new URL('../../experiments/pictures', import.meta.url));
const files =
  positionals.length > 0
    ? positionals
    : readdirSync(bundled).flatMap((name) => (name.endsWith('.png') ? join(bundled, name) : []));

const [bases, efforts] = [values.bases.split(','), values.efforts.split(',')];
const parts = {
  encoders: (clip, folder) => benchEncoders(clip, bases, efforts, folder),
  decoders: (clip, folder) => benchDecoders(clip, efforts[0], folder),
  kernels: benchKernels,
  copies: benchCopies,
  scale: (clip, folder) => benchScale(clip, bases[0], folder),
};
if (values.only && !parts[values.only]) throw new Error(`--only takes one of ${Object.keys(parts).join(', ')}`);

console.log(`${cpus()[0].model}, Node ${process.version}`);
const clip = await readPictures(files);
const chosen = values.against
  ? [(_, folder) => benchCheckouts(clip, values.against, efforts, folder)]
  : (values.only ? [values.only] : ['encoders', 'kernels']).map((name) => parts[name]);
for (const part of chosen) await withScratch((folder) => part(clip, folder));
