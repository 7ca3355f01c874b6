// Several parallel reference lines (Sharman and Keating). A luma block is predicted from one signalled line, or as a
// weighted mix of what its mode reads on several. Every line is read only within the range that the block gives the
// nearest; a steep direction leaves that range on the farther ones, so the samples there are generated.
import { ALL_SIDES, type Block, defineReferenceLines, type Mode, type ReferenceLine, z } from 'intralab/plugin';

const options = z.object({
  lines: z.int().min(2).max(4).default(4).describe('How many lines, from the nearest outwards'),
  combine: z
    .enum(['blend', 'select', 'both'])
    .default('both')
    .describe('Always mix all lines; signal one line; or signal one, alone or mixed with the nearest'),
  weights: z
    .array(z.int().min(0).max(64))
    .min(2)
    .max(4)
    .optional()
    .describe("For 'blend': of each line, nearest first"),
  share: z.int().min(1).max(63).default(40).describe("For 'both': the farther line's share of a mix, in 64ths"),
  extend: z.enum(['repeat', 'extrapolate', 'picture']).default('repeat').describe("Samples past a line's range"),
  planarAndDc: z.boolean().default(false).describe('Let planar and DC use the farther lines too'),
});

const DEFAULT_WEIGHTS = [12, 3, 1, 1];
const NEAREST_ONLY = [0];

/** A first line, and further ones that are mixed in one at a time, each with its share, in 64ths, of the mix so far. */
interface Choice {
  readonly name: string;
  readonly first: number;
  readonly mixed: readonly { distance: number; share: number }[];
}

function choicesFor({
  lines,
  combine,
  share,
  weights = DEFAULT_WEIGHTS.slice(0, lines),
}: z.output<typeof options>): Choice[] {
  const farther = Array.from({ length: lines - 1 }, (_, i) => i + 1);
  if (combine === 'blend') {
    if (weights.length !== lines || weights[0] === 0)
      throw new Error(`weights needs ${lines} entries, the first not 0`);
    const mixed = farther.map((distance) => {
      const total = weights.slice(0, distance + 1).reduce((sum, weight) => sum + weight);
      return { distance, share: ((64 * weights[distance] + (total >> 1)) / total) | 0 };
    });
    return [{ name: 'blend', first: 0, mixed }];
  }
  const alone = (distance: number): Choice => ({ name: `line-${distance}`, first: distance, mixed: [] });
  const mix = (distance: number): Choice => ({ name: `blend-${distance}`, first: 0, mixed: [{ distance, share }] });
  return [alone(0), ...farther.map(alone), ...(combine === 'both' ? farther.map(mix) : [])];
}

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
  sides: ALL_SIDES,
  create({ options: settings, format, kernels, syntax, report }) {
    const choices = choicesFor(settings);
    const all = [...choices.keys()];
    // One set of contexts for each block area, from 16 to 1024 samples or more.
    const indices = Array.from({ length: 7 }, () => syntax.unary([151, 155, 155, 155, 155, 154]));
    const other = kernels.createBuffer();
    const appliesTo = (mode: Mode): boolean => settings.planarAndDc || mode.role === undefined;
    return {
      choices: choices.map(({ name }) => name),
      offers: (_block, mode) => (appliesTo(mode) ? all : NEAREST_ONLY),
      code: (coder, block, offered, choice) =>
        indices[Math.min(27 - Math.clz32(block.width * block.height), 6)].code(coder, choice, offered.length),
      predict(choice, block, prediction, out) {
        const { name, first, mixed } = choices[choice];
        prediction.fromLine(first, out);
        if (block.plane > 0 || !appliesTo(prediction.mode) || first + mixed.length === 0) return;
        for (let i = 0; i < mixed.length; i++) {
          prediction.fromLine(mixed[i].distance, other);
          kernels.blend(out, other, mixed[i].share, block.width * block.height);
        }
        report(name);
      },
      extend(line, block) {
        if (settings.extend === 'extrapolate') extrapolate(line, (1 << format.bitDepth) - 1);
        if (settings.extend === 'picture') readPicture(line, block);
      },
    };
  },
});
