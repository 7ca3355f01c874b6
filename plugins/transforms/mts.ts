// Multiple transform selection (MTS), H.266 8.7.4.1. An intra residual grows with the distance from the reference line,
// and so does the first basis function of the DST-VII. The DCT-VIII is its mirror image. A luma block signals one of the
// two for each axis, after its levels. Without a signal, short sides may take the DST-VII.
import {
  ALL_SIDES,
  type Bases,
  defineTransform,
  type Matrix,
  type Transform,
  type TransformBlock,
  type TransformChoice,
  z,
} from 'intralab/plugin';
import { dctMatrix } from '../shared/dct-matrix.js';
import { dstMatrix } from '../shared/dst-matrix.js';
import { vvcContexts } from '../vvc-contexts.js';

const LONGEST_SIGNALLED = 32;
const LONGEST_IMPLIED = 16;
/** A side of 32 drops its higher frequencies, so levels there rule out a signal. */
const KEPT_FREQUENCIES = 16;
const NONE: readonly TransformChoice[] = [];

function sines(size: number): Matrix {
  return dstMatrix(size).slice(0, KEPT_FREQUENCIES);
}

function mirroredSines(size: number): Matrix {
  return sines(size).map((row, frequency) => row.toReversed().map((entry) => (frequency & 1 ? 0 - entry : entry)));
}

function sinesIfShort(size: number): Matrix {
  return size >= 4 && size <= LONGEST_IMPLIED ? dstMatrix(size) : dctMatrix(size).slice(0, 32);
}

function maySignal({ plane, node, region, mode }: TransformBlock): boolean {
  return plane === 0 && !mode.copies && !node.isStrip && Math.max(region.width, region.height) <= LONGEST_SIGNALLED;
}

/** Some luma level lies past the first place, and none among the dropped frequencies. */
function admits(blocks: readonly TransformBlock[]): boolean {
  if (!maySignal(blocks[0])) return false;
  let passesFirst = false;
  for (let i = 0; i < blocks.length && blocks[i].plane === 0; i++) {
    if (blocks[i].reaches(KEPT_FREQUENCIES)) return false;
    passesFirst ||= blocks[i].count > 1;
  }
  return passesFirst;
}

export default defineTransform({
  name: 'mts',
  version: '1',
  description: "H.266's DST-VII and DCT-VIII for luma, signalled or implied by the block's size",
  sides: ALL_SIDES,
  options: z.object({
    selection: z
      .enum(['explicit', 'implicit'])
      .default('explicit')
      .describe('Signal the transforms, or give every side of 4 to 16 the DST-VII'),
    strips: z.boolean().default(true).describe('Give strips (ISP) the DST-VII along sides of 4 to 16'),
  }),
  create({ options: { selection, strips }, qp, kernels, syntax }): Transform {
    const bySize = kernels.createBases(sinesIfShort);
    const implied: TransformChoice = { name: 'implied', across: bySize, down: bySize };
    const implies = ({ plane, node, mode, width, height }: TransformBlock): TransformChoice | undefined => {
      if (plane > 0 || mode.copies || Math.min(width, height) > LONGEST_IMPLIED) return undefined;
      return (node.isStrip ? strips : selection === 'implicit' && mode.plugin !== 'mip') ? implied : undefined;
    };
    if (selection === 'implicit') return { implies, impliesForSome: true };

    const axes: [string, Bases][] = [
      ['dst7', kernels.createBases(sines)],
      ['dct8', kernels.createBases(mirroredSines)],
    ];
    const pairs = axes.flatMap(([downName, down]) =>
      axes.map(([acrossName, across]): TransformChoice => ({ name: `${acrossName}-${downName}`, across, down })),
    );
    const index = syntax.unary(vvcContexts(qp, [29, 0, 28, 0], [8, 0, 9, 0]));
    return {
      implies,
      impliesForSome: true,
      offers: (block) => (maySignal(block) ? pairs : NONE),
      admits,
      code(coder, _block, _offered, chosen) {
        const coded = index.code(coder, chosen ? pairs.indexOf(chosen) + 1 : 0, pairs.length + 1);
        return coded === 0 ? undefined : pairs[coded - 1];
      },
    };
  },
});
