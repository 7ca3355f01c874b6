// Trains the starting weights of the plugin `mixed`, and says what they save on the pictures that are held out.
//   node test/training/mixed.mjs PICTURES STREAMS
import { writeFileSync } from 'node:fs';
import { override, wrapPlugin } from '../../dist/core/check/wrap.js';
import { decodeStream } from '../../dist/core/decoder/decoder.js';
import { loadPlugins } from '../../dist/core/plugin/load.js';
import { Mixer } from '../../dist/plugins/residuals/mixed/mixer.js';
import { MixingRecoder } from '../../dist/plugins/residuals/mixed/recoder.js';
import { fit, Recorder } from './logistic.mjs';
import { trainingStreams } from './streams.mjs';

const OUTPUT = new URL('../../plugins/residuals/mixed/weights.ts', import.meta.url);
const builtIns = await loadPlugins();

/** Decodes a stream, and shows its bins and its levels to the recoder on the way. */
async function record(stream) {
  const seen = { recorders: {}, bits: 0, levelBits: 0, treeBits: 0, bypassBits: 0 };
  const counter = {
    bypass(value, count) {
      seen.bypassBits += count;
      return value;
    },
  };
  function residual(plain, context) {
    const mixerOf = (element, model) => (seen.recorders[element] = new Recorder(model));
    const recoder = new MixingRecoder(context, plain.model, true, mixerOf);
    const code = (reader, block, levels) => {
      seen.levelBits -= reader.bitsRead;
      plain.code(reader, block, levels);
      seen.levelBits += reader.bitsRead;
      recoder.code(counter, block, levels);
    };
    const codeBin = (reader, bin) => {
      const before = reader.bitsRead;
      const value = bin.context < 0 ? reader.bypass(0, 1) : reader.bin(bin.context);
      if (recoder.codeBin(counter, bin, value) !== undefined) seen.treeBits += reader.bitsRead - before;
      return value;
    };
    const complete = (_reader, ...rest) => recoder.complete(counter, ...rest);
    return override(plain, { recoder: { restart: () => recoder.restart(), code, codeBin, complete } });
  }
  for await (const { bits } of decodeStream([stream], wrapPlugin(builtIns, 'eight-states', { residual })))
    seen.bits += bits;
  return seen;
}

function write(weights) {
  const entries = Object.entries(weights).map(
    ([element, text]) => `  ${element}: \`\n${text.replace(/.{1,120}/g, '$&\n')}\`,\n`,
  );
  const heading =
    '// Written by test/training/mixed.mjs, from the pictures of GB82 (Gianni Rosato, CC0). See `Mixer` for the form.';
  writeFileSync(OUTPUT, `${heading}\nexport const WEIGHTS = {\n${entries.join('')}};\n`);
}

/** The change in a stream's size, in percent: by the magnitudes, by the signs, and by the bins outside the levels. */
function judge({ recorders, bits, levelBits, treeBits, bypassBits }, weights) {
  const bitsOf = (element) => recorders[element].bitsBy(new Mixer(recorders[element].model, weights[element]));
  const signs = recorders.sign.count;
  const magnitudes = bitsOf('last') + bitsOf('group') + bitsOf('magnitude') + bypassBits + signs - levelBits;
  return [magnitudes, bitsOf('sign') - signs, bitsOf('tree') + bitsOf('index') - treeBits].map(
    (change) => (100 * change) / bits,
  );
}

const [training, heldOut] = [[], []];
for await (const { name, stream, isHeldOut } of trainingStreams(...process.argv.slice(2)))
  (isHeldOut ? heldOut : training).push({ name, ...(await record(stream)) });
const elements = Object.keys(training[0].recorders);
const weights = Object.fromEntries(elements.map((key) => [key, fit(training.map(({ recorders }) => recorders[key]))]));
write(weights);

const changes = heldOut.map((seen) => [seen.name, ...judge(seen, weights)]);
const mean = (column) => changes.reduce((sum, row) => sum + row[column], 0) / changes.length;
for (const [name, ...parts] of [...changes, ['mean', mean(1), mean(2), mean(3)]]) {
  const [magnitudes, signs, others] = parts.map((part) => `${part.toFixed(2)}%`);
  console.log(`${name}: ${magnitudes} by magnitudes, ${signs} by signs, ${others} by the other bins`);
}
