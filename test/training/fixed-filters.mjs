// Trains the filters of the plugin `fixed-filters`, and says what they gain on the pictures that are held out.
//   node test/training/fixed-filters.mjs PICTURES STREAMS
import { writeFileSync } from 'node:fs';
import { override, wrapPlugin } from '../../dist/core/check/wrap.js';
import { decodeStream } from '../../dist/core/decoder/decoder.js';
import { openSource } from '../../dist/core/picture/source.js';
import { loadPlugins } from '../../dist/core/plugin/load.js';
import { FilterBank } from '../../dist/plugins/loop-filters/fixed-filters/bank.js';
import { BlockMap } from '../../dist/plugins/loop-filters/fixed-filters/blocks.js';
import { Scene, STEP_PARTS, TAPS } from '../../dist/plugins/loop-filters/fixed-filters/scene.js';
import { corrected, gridOf, WEIGHT_PARTS } from '../../dist/plugins/shared/corrections.js';
import { stepOf } from '../../dist/plugins/shared/quantiser-step.js';
import { fit, WIDTH } from './regression.mjs';
import { trainingStreams } from './streams.mjs';

const OUTPUT = new URL('../../plugins/loop-filters/fixed-filters/weights.ts', import.meta.url);
/** Each stream is seen in this many of the eight ways to mirror and turn it, and gives about so many examples in each. */
const [VIEWS, EXAMPLES] = [2, 60_000];
const builtIns = await loadPlugins();

/** A stream's luma before and after deblocking, its blocks, and its original. */
async function read({ stream, picture, qp }) {
  const seen = { qp, patches: [] };
  const watch = (filter) =>
    override(filter, {
      visit(block) {
        const { plane, x, y, width, height, count } = block;
        if (plane === 0) seen.patches.push({ x, y, width, height, count });
        filter.visit(block);
      },
      apply(coded, parameters) {
        const [luma] = coded.planes;
        Object.assign(seen, { width: luma.width, height: luma.height, unfiltered: gridOf(luma) });
        filter.apply(coded, parameters);
        seen.luma = gridOf(luma);
      },
    });
  for await (const _ of decodeStream([stream], wrapPlugin(builtIns, 'long-deblocking', { 'loop-filter': watch })));
  const file = await openSource(picture);
  const [original] = (await file.read(0)).planes;
  await file.close();
  if (original.width !== seen.width || original.height !== seen.height)
    throw new Error(`${picture}: its sides must be multiples of 8`);
  return { ...seen, original: Float64Array.from(original.samples) };
}

/** The bits of `view` mirror a picture across, mirror it down, and exchange its axes. */
function sceneOf(seen, view) {
  const place = ({ x, y, width, height, count }) => {
    const [left, top] = [view & 1 ? seen.width - width - x : x, view & 2 ? seen.height - height - y : y];
    return view & 4
      ? { x: top, y: left, width: height, height: width, count }
      : { x: left, y: top, width, height, count };
  };
  const { width, height } = place({ ...seen, x: 0, y: 0 });
  const [luma, unfiltered, original] = [seen.luma, seen.unfiltered, seen.original].map((grid) => {
    const turned = new Float64Array(grid.length);
    for (let at = 0; at < grid.length; at++) {
      const { x, y } = place({ x: at % seen.width, y: Math.floor(at / seen.width), width: 1, height: 1, count: 0 });
      turned[y * width + x] = grid[at];
    }
    return turned;
  });
  const blocks = new BlockMap(width, height);
  for (const patch of seen.patches) blocks.add(place(patch));
  return { scene: new Scene(luma, unfiltered, blocks, stepOf(seen.qp, 8), seen.qp), luma, original, blocks };
}

/** Blocks with levels hold most of the error, so their samples are taken more often. */
function examplesOf({ scene, luma, original, blocks }) {
  const shareAt = (at) => (blocks.fills[at] + 1) * (4 - blocks.sizes[at]);
  const spacing = Math.max(luma.reduce((sum, _, at) => sum + shareAt(at), 0) / (2 * EXAMPLES), 15);
  const examples = new Int16Array(2 * (EXAMPLES + 1) * WIDTH);
  let filled = 0;
  for (let at = 0, owed = 0; at < luma.length; at++) {
    owed += shareAt(at);
    if (owed < spacing) continue;
    owed -= spacing;
    scene.moveTo(at % scene.width, Math.floor(at / scene.width));
    examples.set(scene.taps, filled);
    examples.set(scene.classes, filled + TAPS);
    examples[filled + WIDTH - 1] = Math.round((64 * STEP_PARTS * (original[at] - luma[at])) / scene.step);
    filled += WIDTH;
  }
  return Buffer.from(examples.buffer, 0, 2 * filled);
}

const [parts, heldOut] = [[], []];
for await (const coded of trainingStreams(...process.argv.slice(2))) {
  const seen = await read(coded);
  if (coded.isHeldOut) heldOut.push({ name: coded.name, ...seen });
  for (let i = 0; i < VIEWS && !coded.isHeldOut; i++) parts.push(examplesOf(sceneOf(seen, (5 * parts.length) % 8)));
}
const weights = fit(new Int16Array(Buffer.concat(parts).buffer));
const entries = weights.map((text) => `  \`\n${text.replace(/.{1,120}/g, '$&\n')}\`,\n`);
const heading =
  '// Written by test/training/fixed-filters.mjs, from the pictures of GB82 (Gianni Rosato, CC0). See `FilterBank`.';
writeFileSync(OUTPUT, `${heading}\nexport const WEIGHTS = [\n${entries.join('')}];\n`);

const bank = new FilterBank(weights);
for (const seen of heldOut) {
  const { scene, luma, original } = sceneOf(seen, 0);
  const errorOf = (grid) => grid.reduce((sum, sample, at) => sum + (sample - original[at]) ** 2, 0);
  const ratio = errorOf(luma) / errorOf(corrected(luma, [bank.correct(scene)], [WEIGHT_PARTS], 255));
  console.log(`${seen.name}: ${(10 * Math.log10(ratio)).toFixed(3)} dB`);
}
