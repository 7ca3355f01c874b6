// Plain twin of the walk over a plane's edges, H.266 8.8.3.2 to 8.8.3.5.
import type { Mode, PicturePlane } from 'intralab/plugin';
import { filterChromaSegment, filterLumaSegment, type Thresholds } from './segment.js';

export interface PlainBlock {
  readonly width: number;
  readonly height: number;
  readonly qp: number;
  readonly mode: Pick<Mode, 'copies' | 'filtered'>;
  readonly hasLevels: boolean;
  readonly vector?: { readonly dx: number; readonly dy: number };
}

export interface PlainPlane extends Omit<PicturePlane, 'address'> {
  readonly isLuma: boolean;
  readonly bitDepth: number;
  /** A coding tree unit's side in this plane. */
  readonly unitSize: number;
  /** The same object for all samples of a transform block. */
  blockAt(x: number, y: number): PlainBlock;
  thresholdsAt(qp: number, strength: number): Thresholds;
}

/** How many samples may change on each side. */
function lengthsOf(isLuma: boolean, sizeP: number, sizeQ: number, isUnitTop: boolean): [number, number] {
  if (Math.min(sizeP, sizeQ) <= 4) return [1, 1];
  if (!isLuma) return [isUnitTop ? 1 : 3, 3];
  return [sizeP >= 32 && !isUnitTop ? 7 : 3, sizeQ >= 32 ? 7 : 3];
}

function strengthOf(p: PlainBlock, q: PlainBlock, isLuma: boolean): number {
  const isIntra = ({ mode }: PlainBlock): boolean => !mode.copies && mode.filtered !== 'never';
  if (p.mode.filtered === 'not between' && q.mode.filtered === 'not between') return 0;
  if (isIntra(p) || isIntra(q)) return 2;
  if ([p, q].some(({ mode, hasLevels }) => mode.copies && hasLevels)) return 1;
  return isLuma && (p.vector?.dx !== q.vector?.dx || p.vector?.dy !== q.vector?.dy) ? 1 : 0;
}

function filterSegment(plane: PlainPlane, x: number, y: number, isUpright: boolean): void {
  const { samples, stride, isLuma } = plane;
  const before = isUpright ? plane.blockAt(x - 1, y) : plane.blockAt(x, y - 1);
  const after = plane.blockAt(x, y);
  if (before === after) return;
  const [across, along, side] = isUpright ? [1, stride, 'width' as const] : [stride, 1, 'height' as const];
  const lengths = lengthsOf(isLuma, before[side], after[side], !isUpright && y % plane.unitSize === 0);
  const strength = strengthOf(before, after, isLuma);
  if (strength === 0 || (strength === 1 && !isLuma && lengths[1] === 1)) return;
  const starts = Array.from({ length: 4 >> plane.shift }, (_, line) => plane.origin + y * stride + x + line * along);
  const read = (at: number, step: number) => Array.from({ length: 8 }, (_, i) => samples[at + i * step]);
  const lines = starts.map((at) => ({ p: read(at - across, -across), q: read(at, across) }));
  const thresholds = plane.thresholdsAt((before.qp + after.qp + 1) >> 1, strength);
  const filter = isLuma ? filterLumaSegment : filterChromaSegment;
  for (const [line, { p, q }] of filter(lines, ...lengths, thresholds, plane.bitDepth).entries()) {
    if (before.mode.filtered !== 'never')
      for (const [i, sample] of p.entries()) samples[starts[line] - (i + 1) * across] = sample;
    if (after.mode.filtered !== 'never')
      for (const [i, sample] of q.entries()) samples[starts[line] + i * across] = sample;
  }
}

export function deblock(plane: PlainPlane): void {
  const { width, height } = plane;
  const grid = plane.isLuma ? 4 : 8;
  const segment = 4 >> plane.shift;
  for (let y = 0; y < height; y += segment) for (let x = grid; x < width; x += grid) filterSegment(plane, x, y, true);
  for (let y = grid; y < height; y += grid) for (let x = 0; x < width; x += segment) filterSegment(plane, x, y, false);
}
