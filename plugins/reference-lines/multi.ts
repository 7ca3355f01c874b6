// Several parallel reference lines (Sharman and Keating). A luma block is predicted from one signalled line, or as a
// weighted mix of what its mode reads on each. Every line is read only within the range that the block gives the
// nearest; a steep direction leaves that range on the farther ones, so the samples there are generated.
import { type Block, defineReferenceLines, type ReferenceLine, z } from 'intralab/plugin';

const options = z.object({
  lines: z.int().min(2).max(4).default(3).describe('How many lines, from the nearest outwards'),
  combine: z
    .enum(['blend', 'select', 'both'])
    .default('both')
    .describe('Always mix, signal one line, or signal either'),
  weights: z.array(z.int().min(0).max(64)).min(2).max(4).optional().describe('Of each line in a mix, nearest first'),
  extend: z.enum(['repeat', 'extrapolate', 'picture']).default('repeat').describe("Samples past a line's range"),
});

const DEFAULT_WEIGHTS = [12, 3, 1, 1];

/** Continues the slope between the range's last sample and the one four before it. */
function extrapolate({ samples, first, last, overhang }: ReferenceLine, maxValue: number): void {
  const clip = (value: number): number => Math.min(Math.max(value, 0), maxValue);
  for (let i = 1; i <= overhang; i++) {
    samples[last + i] = clip(samples[last] + ((i * (samples[last] - samples[last - 4]) + 2) >> 2));
    samples[first - i] = clip(samples[first] + ((i * (samples[first] - samples[first + 4]) + 2) >> 2));
  }
}

/** Reads on as far as the picture is available, then repeats. */
function readPicture({ samples, first, last, above, left, overhang, distance }: ReferenceLine, block: Block): void {
  const plane = block.planes[block.plane];
  const sampleOr = (x: number, y: number, otherwise: number): number =>
    block.isAvailable(x, y) ? plane.samples[plane.origin + y * plane.stride + x] : otherwise;
  for (let i = 1; i <= overhang; i++) {
    samples[last + i] = sampleOr(block.x + last + i - above, block.y - 1 - distance, samples[last + i - 1]);
    samples[first - i] = sampleOr(block.x - 1 - distance, block.y + left - first + i, samples[first - i + 1]);
  }
}

export default defineReferenceLines({
  name: 'multi',
  version: '1',
  description: 'Two to four reference lines, selected or blended',
  options,
  create({ options: { lines, combine, extend, weights = DEFAULT_WEIGHTS.slice(0, lines) }, format, kernels, report }) {
    if (weights.length !== lines || weights[0] === 0)
      throw new Error(`weights needs ${lines} entries, the first not 0`);
    const selected = Array.from({ length: lines }, (_, distance) => `line-${distance}`);
    const choices =
      combine === 'blend' ? ['blend'] : combine === 'select' ? selected : selected.toSpliced(1, 0, 'blend');
    const distances = choices.map((name) => selected.indexOf(name));
    // Lines are mixed in one at a time, each with its share, in 64ths, of the weight so far.
    const shares = weights.map((weight, i) => {
      const total = weights.slice(0, i + 1).reduce((sum, term) => sum + term);
      return ((64 * weight + (total >> 1)) / total) | 0;
    });
    const other = kernels.createBuffer();
    return {
      choices,
      predict(choice, block, prediction, out) {
        const distance = block.plane === 0 ? distances[choice] : 0;
        prediction.fromLine(Math.max(distance, 0), out);
        if (distance !== 0) report(choices[choice]);
        for (let farther = 1; distance < 0 && farther < lines; farther++) {
          prediction.fromLine(farther, other);
          kernels.blend(out, other, shares[farther], block.width * block.height);
        }
      },
      extend(line, block) {
        if (extend === 'extrapolate') extrapolate(line, (1 << format.bitDepth) - 1);
        if (extend === 'picture') readPicture(line, block);
      },
    };
  },
});
