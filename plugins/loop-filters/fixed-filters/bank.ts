// The trained filters: for each classifier, a weight for each class and tap.
import { PARTS } from '../../shared/corrections.js';
import { CLASSES, type Sample, type Scene, STEP_PARTS, TAPS } from './scene.js';

/** Weights are in this many parts. */
export const WEIGHT_SCALE = 512;

export class FilterBank {
  protected readonly tables: readonly Int8Array[];

  /** Each classifier's weights are stored as signed bytes, in base 64. */
  constructor(stored: readonly string[]) {
    this.tables = stored.map((text) => Int8Array.from(atob(text), (byte) => byte.charCodeAt(0)));
  }

  /** What the sum of a sample's filters would add to it, row after row. `step` is in 64ths of a sample value. */
  correct(scene: Scene): Int16Array {
    const { width, height, step } = scene;
    const correction = new Int16Array(width * height);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        scene.moveTo(x, y);
        const sum = this.sumAt(scene);
        const limited = Math.min(Math.max(sum, -WEIGHT_SCALE * STEP_PARTS), WEIGHT_SCALE * STEP_PARTS);
        correction[y * width + x] = Math.round((PARTS * step * limited) / (64 * WEIGHT_SCALE * STEP_PARTS));
      }
    }
    return correction;
  }

  protected sumAt({ taps, classes }: Sample): number {
    let sum = 0;
    for (let classifier = 0; classifier < CLASSES.length; classifier++) {
      const [weights, first] = [this.tables[classifier], TAPS * classes[classifier]];
      for (let tap = 0; tap < TAPS; tap++) sum += weights[first + tap] * taps[tap];
    }
    return sum;
  }
}
