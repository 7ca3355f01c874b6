// The place of a block's last level: its column and then its row, each as H.266's prefix and suffix.
import type { DirectCoder, TransformBlock } from 'intralab/plugin';
import { log2 } from '../../shared/vvc-levels/groups.js';
import type { Scan } from '../../shared/vvc-levels/scan.js';
import { prefixOf } from '../../shared/vvc-levels/syntax.js';
import { halfOctave, MODE_CLASSES, modeClass, octave, QP_CLASSES, qpClass } from './classes.js';
import type { Mixer, Model } from './mixer.js';
import { BANDS, bandOf, type Spectra } from './spectra.js';
import { LABELS } from './tree/kinds.js';
import type { Surroundings } from './tree/surroundings.js';

/** The kinds of bin are the nine of a prefix, and then the first of a suffix: short, or longer. */
const SUFFIX = 9;

/** In the order of `codeAxis`. Most are doubled for the two axes. */
export const LAST: Model = {
  // biome-ignore format: a table
  contexts: [
    4 * 7, 4 * MODE_CLASSES, 3 * QP_CLASSES * 2, 2 * 11 * 7, 11 * 8, 4 * 12, 2 * 12, 3 * 12, 2 * 7 * 3,
    4 * 49, 4 * 10, 4 * 49, 4 * LABELS.prediction,
  ],
  bins: SUFFIX + 2,
  rate: 40,
  firstRate: 260,
};

function firstOf(prefix: number): number {
  return prefix < 4 ? prefix : (2 + (prefix & 1)) << ((prefix >> 1) - 1);
}

/** What a spectrum has in the bands of one axis from `from` up to `to`. */
function energy(spectrum: Int32Array, axis: number, from: number, to: number): number {
  let sum = 0;
  for (let band = from; band < to; band++) {
    for (let across = 0; across < BANDS; across++)
      sum += spectrum[axis ? band * BANDS + across : across * BANDS + band];
  }
  return sum;
}

export class LastPlace {
  constructor(
    private readonly mixer: Mixer,
    private readonly spectra: Spectra,
    private readonly surroundings: Surroundings,
  ) {}

  code(coder: DirectCoder, block: TransformBlock, scan: Scan, position: number): number {
    const place = scan.places[position];
    const x = this.codeAxis(coder, block, 0, place & 255, scan.lastXContexts.length, 0);
    const y = this.codeAxis(coder, block, 1, (place >> 8) & 255, scan.lastYContexts.length, 1 + prefixOf(x));
    return scan.positions[y * scan.codedWidth + x];
  }

  /** `column` is 0 while the column is coded, and then 1 more than its prefix. */
  private codeAxis(
    coder: DirectCoder,
    block: TransformBlock,
    axis: number,
    wanted: number,
    longest: number,
    column: number,
  ): number {
    const { mixer } = this;
    const { around, other } = this.spectra;
    const { plane, width, height, node, region } = block;
    const side = axis ? height : width;
    const kind = 2 * Math.min(plane, 1) + axis;
    const total = energy(around, axis, 0, BANDS);
    mixer.select(0, 7 * kind + log2(side));
    mixer.select(1, MODE_CLASSES * kind + modeClass(block));
    mixer.select(2, 2 * (QP_CLASSES * plane + qpClass(block.qp)) + axis);
    mixer.select(3, 7 * (11 * Math.min(plane, 1) + column) + log2(side));
    mixer.select(4, 8 * column + octave(total >> 6, 8));
    const manner = plane > 0 ? 0 : node.isStrip ? 1 : region.lineChoice > 0 ? 2 : 0;
    mixer.select(8, 3 * (7 * axis + log2(side)) + manner);
    const { own, upperEdge, leftEdge } = this.surroundings;
    const [edge, otherEdge] = axis ? [leftEdge, upperEdge] : [upperEdge, leftEdge];
    mixer.select(9, 49 * kind + 7 * log2(width) + log2(height));
    mixer.select(11, 49 * kind + 7 * octave(edge.along, 7) + octave(otherEdge.along, 7));
    mixer.select(12, LABELS.prediction * kind + own.prediction);
    let prefix = 0;
    for (; prefix < longest; prefix++) {
      // The bin says whether the levels go further, so it goes by what the neighbours have there.
      const band = bandOf(firstOf(prefix + 1), side);
      mixer.select(5, 12 * kind + octave(energy(around, axis, band, BANDS) >> 1, 12));
      mixer.select(
        6,
        12 * axis + halfOctave(Math.floor((64 * energy(around, axis, band, band + 1)) / (total + 16)), 12),
      );
      mixer.select(7, 12 * plane + octave(energy(other, axis, band, BANDS) >> 1, 12));
      mixer.select(10, 10 * kind + octave(edge.roughnessAt(band), 10));
      if (!mixer.code(coder, prefix, Number(prefixOf(wanted) > prefix))) break;
    }
    if (prefix < 4) return prefix;
    const rest = (prefix >> 1) - 2;
    const offset = wanted - firstOf(prefix);
    const high = mixer.code(coder, SUFFIX + Math.min(rest, 1), (offset >> rest) & 1);
    return firstOf(prefix) + (high << rest) + coder.bypass(offset & ((1 << rest) - 1), rest);
  }
}
