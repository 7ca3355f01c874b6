// The kernel, in AssemblyScript. Samples have 16 bits, so a vector holds eight.
import { clipSamples } from 'intralab/core/kernels/public';

// These two tell the codec where the module keeps its own data.
export { staticEnd, staticStart } from 'intralab/core/kernels/public';

/** Writes 2 × `near` − `far`, clipped. Buffers have slack at their ends, so the last vector may pass `count`. */
export function extrapolate(out: usize, near: usize, far: usize, count: i32, maxValue: i32): void {
  const maximum = i16x8.splat(<i16>maxValue);
  for (let at: usize = 0; at < <usize>(2 * count); at += 16) {
    const doubled = i16x8.shl(v128.load(near + at), 1);
    v128.store(out + at, clipSamples(i16x8.sub(doubled, v128.load(far + at)), maximum));
  }
}
