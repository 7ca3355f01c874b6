// The joint bilateral filter (Petschnigg and others, 2004): a mean of the neighbours that look like the sample in all three
// planes. Luma is coded more finely than chroma, so it knows better where one object ends and the next begins.
import { PARTS } from '../../shared/corrections.js';
import type { Scene } from './grid.js';

export interface Bilateral {
  /** The filter takes 5×5 samples that lie this far apart. */
  readonly spacing: number;
  /** The differences at which a neighbour's weight falls to 1/e, in tenths of a quantiser step. */
  readonly lumaWidth: number;
  readonly chromaWidth: number;
}

/** A neighbour's unlikeness is counted in eighths. From this much on it has no weight. */
const UNLIKE = 48;
const FULL_WEIGHT = 256;

/** By unlikeness: each eighth takes a factor of e^(−1/8), which is 226/256. */
function weightTable(): Int32Array {
  const weights = new Int32Array(3 * UNLIKE + 1);
  for (let i = 0, weight = FULL_WEIGHT << 8; i < UNLIKE; i++, weight = (weight * 226) >> 8) weights[i] = weight >> 8;
  return weights;
}

/** By the magnitude of a difference: 8 × (difference ÷ width)², where the width is `numerator` ÷ `denominator`. */
function unlikenessTable(numerator: number, denominator: number): Uint8Array {
  const table = new Uint8Array(4096).fill(UNLIKE);
  for (let difference = 0; difference < table.length; difference++) {
    const unlikeness = Math.round((8 * difference * denominator * difference * denominator) / (numerator * numerator));
    if (unlikeness >= UNLIKE) break;
    table[difference] = unlikeness;
  }
  return table;
}

/** What the filter would add to Cb and to Cr. Neighbours outside the picture have no weight. */
export function bilateral(scene: Scene, { spacing, lumaWidth, chromaWidth }: Bilateral): Int16Array[] {
  const { width, height, step } = scene;
  const [luma, cb, cr] = [scene.luma, ...scene.chroma].map((grid) => new Int32Array(grid));
  const weights = weightTable();
  const ofLuma = unlikenessTable(step * lumaWidth, 160);
  const ofChroma = unlikenessTable(step * chromaWidth, 640);
  const totals = new Int32Array(luma.length).fill(FULL_WEIGHT);
  const pulls = [new Int32Array(luma.length), new Int32Array(luma.length)];
  const [cbPulls, crPulls] = pulls;
  // Two samples have the same weight for each other, so half of the taps serve for all.
  for (let tap = 13; tap < 25; tap++) {
    const [dx, dy] = [((tap % 5) - 2) * spacing, (Math.floor(tap / 5) - 2) * spacing];
    for (let y = 0; y + dy < height; y++) {
      const end = y * width + Math.min(width, width - dx);
      for (let here = y * width + Math.max(0, -dx); here < end; here++) {
        const there = here + dy * width + dx;
        const cbStep = cb[there] - cb[here];
        const crStep = cr[there] - cr[here];
        const weight =
          weights[ofLuma[Math.abs(luma[there] - luma[here])] + ofChroma[Math.abs(cbStep)] + ofChroma[Math.abs(crStep)]];
        totals[here] += weight;
        totals[there] += weight;
        cbPulls[here] += weight * cbStep;
        cbPulls[there] -= weight * cbStep;
        crPulls[here] += weight * crStep;
        crPulls[there] -= weight * crStep;
      }
    }
  }
  return pulls.map((pull) => {
    const correction = new Int16Array(pull.length);
    for (let i = 0; i < pull.length; i++) correction[i] = Math.round((PARTS * pull[i]) / totals[i]);
    return correction;
  });
}
