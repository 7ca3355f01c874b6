// Block copy (IBC): a luma block is predicted from one that is already decoded. The encoder searches for the vector,
// and sends it as a difference from a neighbour's. Where the copy is good enough, the block has no residual at all.
import { ALL_SIDES, type Block, definePredictor, type PlaneView, z } from 'intralab/plugin';

const NAME = 'copy';
const [WITH_RESIDUAL, ALONE] = [0, 1];

interface Vector {
  readonly dx: number;
  readonly dy: number;
}

/** The vector of the left neighbour, or else of the upper one, or else one block to the left. */
function expectedVector({ region, x, y, width }: Block): Vector {
  const neighbours = [region.regionAt(x - 1, y, 'luma'), region.regionAt(x, y - 1, 'luma')];
  const copier = neighbours.find((neighbour) => neighbour?.mode?.plugin === NAME);
  return (copier?.data as Vector | undefined) ?? { dx: -width, dy: 0 };
}

/** If its first and last samples are available, a whole rectangle is. */
function canCopy(block: Block, { dx, dy }: Vector): boolean {
  const [x, y] = [block.x + dx, block.y + dy];
  return block.isAvailable(x, y) && block.isAvailable(x + block.width - 1, y + block.height - 1);
}

/** The sum of absolute differences between the original and the copy. It gives up once that passes `limit`. */
function mismatch(
  { x, y, width, height, planes }: Block,
  source: PlaneView,
  { dx, dy }: Vector,
  limit: number,
): number {
  const { samples, origin, stride } = planes[0];
  let sum = 0;
  for (let row = 0; row < height && sum < limit; row++) {
    const to = source.origin + (y + row) * source.stride + x;
    const from = origin + (y + dy + row) * stride + x + dx;
    for (let i = 0; i < width; i++) sum += Math.abs(source.samples[to + i] - samples[from + i]);
  }
  return sum;
}

/** The length of a signed Exp-Golomb code. */
const bitsOf = (value: number): number => (value === 0 ? 1 : 64 - 2 * Math.clz32(Math.abs(value) + 1));

export default definePredictor({
  name: NAME,
  version: '1',
  description: 'Copies a decoded block, by a searched vector',
  options: z.object({
    range: z.int().min(4).max(1024).default(64).describe('How far the encoder searches to the left and upwards'),
  }),
  sides: ALL_SIDES,
  create({ options: { range }, format, syntax }) {
    const difference = syntax.golomb(0);
    return {
      modes: [{ name: 'with residual' }, { name: 'alone', withoutResidual: true }],

      // Only the encoder calls this. All that the decoder needs of the search goes into the data.
      propose(block, { source, sadPerBit }) {
        const expected = expectedVector(block);
        let best: Vector | undefined;
        let least = Infinity;
        const consider = (vector: Vector): void => {
          const price = sadPerBit * (bitsOf(vector.dx - expected.dx) + bitsOf(vector.dy - expected.dy));
          if (price >= least || !canCopy(block, vector)) return;
          const cost = price + mismatch(block, source[0], vector, least - price);
          if (cost < least) [best, least] = [vector, cost];
        };
        consider(expected);
        for (let step = block.width; step <= range; step++) consider({ dx: -step, dy: 0 });
        for (let step = block.height; step <= range; step++) consider({ dx: 0, dy: -step });
        return best ? [WITH_RESIDUAL, ALONE].map((mode) => ({ mode, data: best })) : [];
      },

      // One function writes, reads and counts bits. When reading, `data` is undefined.
      codeData(coder, block, _mode, data): Vector {
        const expected = expectedVector(block);
        const held = (data as Vector | undefined) ?? expected;
        const dx = expected.dx + difference.codeSigned(coder, held.dx - expected.dx);
        const dy = expected.dy + difference.codeSigned(coder, held.dy - expected.dy);
        return { dx, dy };
      },

      predict(_mode, block, _line, out) {
        const { x, y, width, height, planes } = block;
        const { samples, origin, stride } = planes[0];
        const vector = block.data as Vector;
        // A damaged stream may hold any vector.
        if (!canCopy(block, vector)) return void out.samples.fill(1 << (format.bitDepth - 1), 0, width * height);
        for (let row = 0; row < height; row++) {
          const from = origin + (y + vector.dy + row) * stride + x + vector.dx;
          for (let i = 0; i < width; i++) out.samples[row * width + i] = samples[from + i];
        }
      },
    };
  },
});
