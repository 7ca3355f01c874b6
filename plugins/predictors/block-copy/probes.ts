// What the local search looks for. A block is cut into at most 32 cells, and each lends its darkest and its brightest sample.
// With the cells of most contrast first, nearly every wrong place is ruled out after a few samples.
import type { PlaneView } from 'intralab/plugin';
import type { Matcher, Rectangle } from '../../shared/matching/matcher.js';

export const MOST_PROBES = 64;
/** A tile counts as drawn when this share of its samples equals the one left of it and the one above. */
const DRAWN_SHARE = 0.2;
export const TILE = 16;

const darkest = new Int32Array(MOST_PROBES / 2);
const brightest = new Int32Array(MOST_PROBES / 2);
const ranks = new Int32Array(MOST_PROBES / 2);

export function addProbes(matcher: Matcher, { samples, origin, stride }: PlaneView, block: Rectangle): void {
  const { x, y, width, height } = block;
  const first = origin + y * stride + x;
  let [across, down] = [2, 1];
  while (width * height > (MOST_PROBES / 2) * across * down) {
    if (width / across > height / down) across *= 2;
    else down *= 2;
  }
  let count = 0;
  for (let top = first; top < first + height * stride; top += down * stride) {
    for (let cell = top; cell < top + width; cell += across, count++) {
      let [dark, bright] = [cell, cell];
      for (let row = cell; row < cell + down * stride; row += stride) {
        for (let at = row; at < row + across; at++) {
          if (samples[at] < samples[dark]) dark = at;
          if (samples[at] >= samples[bright]) bright = at;
        }
      }
      darkest[count] = dark;
      brightest[count] = bright;
      const rank = (samples[bright] - samples[dark]) * MOST_PROBES + count;
      let place = count;
      for (; place > 0 && ranks[place - 1] < rank; place--) ranks[place] = ranks[place - 1];
      ranks[place] = rank;
    }
  }
  for (let i = 0; i < count; i++) {
    const cell = ranks[i] % MOST_PROBES;
    matcher.addProbe(darkest[cell] - first, samples[darkest[cell]]);
    matcher.addProbe(brightest[cell] - first, samples[brightest[cell]]);
  }
}

/** Whether the tile at a block's middle looks drawn rather than photographed: a camera's noise leaves few samples equal. */
export function looksDrawn(
  { samples, origin, stride }: PlaneView,
  block: Rectangle,
  bounds: Omit<Rectangle, 'x' | 'y'>,
): boolean {
  const left = (block.x + (block.width >> 1)) & -TILE;
  const top = (block.y + (block.height >> 1)) & -TILE;
  const [columns, rows] = [Math.min(TILE, bounds.width - left), Math.min(TILE, bounds.height - top)];
  let count = 0;
  for (let y = top + 1; y < top + rows; y++) {
    for (let at = origin + y * stride + left + 1, end = at + columns - 1; at < end; at++) {
      if (samples[at] === samples[at - 1] && samples[at] === samples[at - stride]) count++;
    }
  }
  return count >= DRAWN_SHARE * (columns - 1) * (rows - 1);
}
