// The plain twins of the kernels in assembly/.
import { FULL_WEIGHT } from './assembly/records.js';

/** One mode's row of `measure`. */
export function errorsPlainly(
  line: ArrayLike<number>,
  offsets: readonly number[],
  content: ArrayLike<number>,
): number[] {
  return offsets.map((offset, place) => {
    const [whole, eighths] = [offset >> 4, (offset >> 1) & 7];
    const rise = eighths === 0 ? 0 : line[whole + 1] - line[whole];
    return Math.abs(line[whole] + ((rise * eighths + 4) >> 3) - content[place]);
  });
}

export function sumUnderPlainly(errors: readonly number[], mask: ArrayLike<number>): number {
  return errors.reduce((sum, error, place) => sum + error * mask[place], 0);
}

export function blendRampPlainly(a: Uint16Array, b: Uint16Array, width: number, ramp: readonly number[]): Uint16Array {
  const [start, across, down] = ramp;
  return a.map((first, at) => {
    const weight = Math.min(
      Math.max(start + (at % width) * across + Math.floor(at / width) * down, 0),
      FULL_WEIGHT - 1,
    );
    return first + Math.round(((b[at] - first) * weight) / FULL_WEIGHT);
  });
}
