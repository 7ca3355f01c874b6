// The texture of the samples just above a node and just left of it.
import type { PlaneView } from 'intralab/plugin';

/** Differences are taken over 1, 2, 4 and 8 samples. */
const SCALES = 4;
/** By band of a spectrum: the scale that answers most to it. */
const SCALE_OF_BAND = [3, 3, 3, 2, 1, 1, 0, 0];

export class Edge {
  /** By scale, the mean second difference, in 32nds of the quantiser's step. */
  readonly roughness = new Int32Array(SCALES);
  /** The mean difference of neighbours along the edge, and that between its two nearest lines. */
  along = 0;
  across = 0;
  /** Where the largest difference lies: 1 at the middle, 2 at a quarter, 3 elsewhere, or 0 if none stands out. */
  peak = 0;

  roughnessAt(band: number): number {
    return this.roughness[SCALE_OF_BAND[band]];
  }

  clear(): void {
    this.roughness.fill(0);
    this.along = this.across = this.peak = 0;
  }

  /** `next` and `outwards` are distances in the plane. The quantiser's `step` is in 64ths of a sample value. */
  measure({ samples }: PlaneView, start: number, count: number, next: number, outwards: number, step: number): void {
    const mean = (sum: number, terms: number): number => Math.floor((2048 * sum) / (step * terms));
    let [along, across, largest, place] = [0, 0, 0, 0];
    for (let i = 0, at = start; i < count; i++, at += next) {
      const difference = i > 0 ? Math.abs(samples[at] - samples[at - next]) : 0;
      along += difference;
      across += Math.abs(samples[at] - samples[at + outwards]);
      if (difference > largest) [largest, place] = [difference, i];
    }
    this.along = mean(along, count);
    this.across = mean(across, count);
    const eighths = Math.round((8 * place) / count);
    this.peak = mean(largest, 1) < 8 + 2 * this.along ? 0 : eighths === 4 ? 1 : eighths % 4 === 2 ? 2 : 3;
    for (let scale = 0; scale < SCALES; scale++) {
      const [reach, terms] = [next << scale, count - (2 << scale)];
      let sum = 0;
      for (let i = 0, at = start + reach; i < terms; i++, at += next)
        sum += Math.abs(2 * samples[at] - samples[at - reach] - samples[at + reach]);
      this.roughness[scale] = terms > 0 ? mean(sum, terms) : this.roughness[Math.max(scale - 1, 0)];
    }
  }
}
