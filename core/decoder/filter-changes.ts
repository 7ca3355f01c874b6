import type { Frame } from '../codec/frame.js';
import type { TracedBlock } from '../codec/trace.js';
import { type Picture, planeSizes, type VideoFormat } from '../picture/picture.js';

export type Patch = Pick<TracedBlock, 'x' | 'y' | 'width' | 'height' | 'channel'>;

/** The visible area within a patch, in luma samples. */
export function visibleArea({ x, y, width, height }: Omit<Patch, 'channel'>, format: VideoFormat): number {
  return Math.max(0, Math.min(width, format.width - x)) * Math.max(0, Math.min(height, format.height - y));
}

/** How much of that area differs between `before` and the frame. For chroma, it is the mean of Cb and Cr. */
export function changedArea(patch: Patch, before: Picture, frame: Frame, format: VideoFormat): number {
  let [changed, all] = [0, 0];
  for (const [index, visible] of planeSizes(format).entries()) {
    if ((index === 0) !== (patch.channel === 'luma')) continue;
    const { samples, origin, stride, shift } = frame.planes[index];
    const old = before.planes[index];
    const left = patch.x >> shift;
    const right = Math.min(visible.width, (patch.x + patch.width + shift) >> shift);
    const bottom = Math.min(visible.height, (patch.y + patch.height + shift) >> shift);
    for (let y = patch.y >> shift; y < bottom; y++) {
      for (let x = left; x < right; x++, all++) {
        if (samples[origin + y * stride + x] !== old.samples[y * old.width + x]) changed++;
      }
    }
  }
  return changed && Math.max(1, Math.round((changed * visibleArea(patch, format)) / all));
}
