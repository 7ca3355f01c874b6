// The plain twin of the kernel in assembly/.
import { lumaFor, Siting } from './luma.js';

export function predictPlainly(
  siting: number,
  luma: Uint16Array,
  first: number,
  [stride, left, up]: readonly number[],
  [slope, shift, offset, maxValue]: readonly number[],
  width: number,
  height: number,
): Uint16Array {
  const scale = siting === Siting.full ? 1 : 2;
  return Uint16Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const under = lumaFor(
      siting,
      luma,
      first + scale * (y * stride + x),
      stride,
      x > 0 ? -1 : left,
      y > 0 ? -stride : up,
    );
    return Math.min(Math.max(((under * slope) >> shift) + offset, 0), maxValue);
  });
}
