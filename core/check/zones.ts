// The memory that a plugin can reach, and which parts of it hold nothing that a decoder can count on.
import type { Frame } from '../codec/frame.js';
import type { Node } from '../codec/node.js';
import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { Block, PlaneView } from '../plugin/block.js';
import type { Gap } from '../plugin/padder.js';
import { PLANE_NAMES } from './fault.js';

export interface Zone {
  readonly samples: Uint16Array;
  /** Indices from the first up to but not including the second. */
  readonly forbidden: readonly (readonly [number, number])[];
  readonly isWritable: boolean;
  name(index: number): string;
  /** Why a forbidden sample is so. */
  reason(index: number): string;
}

const CELL = 4;
/** An index this little before a row's first sample is taken as left of that row, not as right of the one above. */
const LEFT_MARGIN = 16;

function whyUnavailable(frame: Frame, plane: number, x: number, y: number): string {
  const { width, height, shift } = frame.planes[plane];
  if (x < 0 || y < 0 || x >= width || y >= height) return 'lies outside the picture';
  return frame.isInSlice(x << shift, y << shift) ? 'is not yet coded' : 'lies in another slice';
}

function positionOf({ origin, stride }: PlaneView, index: number): [number, number] {
  const y = Math.floor((index - origin + LEFT_MARGIN) / stride);
  return [index - origin - y * stride, y];
}

export function nameSample(plane: number, view: PlaneView, index: number): string {
  return `${PLANE_NAMES[plane]} sample (${positionOf(view, index).join(', ')})`;
}

type Run = readonly [start: number, end: number];

/** For each luma row, the runs of it that were coded before a node. They start and, but for strips, end on cells. */
function codedRuns(frame: Frame, node: Node): Run[][] {
  const rows: Run[][] = [];
  for (let y = 0; y < frame.height; y++) {
    const runs: Run[] = y % CELL === 0 || node.isStrip ? [] : rows[y - 1];
    for (let x = 0; runs !== rows[y - 1] && x < frame.width; x = (x + CELL) & -CELL) {
      const length = node.codedRun(x, y, true, frame.width);
      if (length > 0) runs.push([x, x + length]);
      x += length;
    }
    rows.push(runs);
  }
  return rows;
}

/** `hasLumaUnder` is whether the luma under a chroma block is reconstructed by now. */
export function planeZones(frame: Frame, block: Block, hasLumaUnder: boolean, blindBecause?: string): Zone[] {
  const coded = codedRuns(frame, block.node as Node);
  const [left, top, columns, rows] = [block.x, block.y, block.width, block.height].map(
    (value) => value << frame.planes[block.plane].shift,
  );
  const withBlock = coded.map((runs, y) =>
    hasLumaUnder && y >= top && y < top + rows
      ? [...runs, [left, left + columns] as const].sort(([a], [b]) => a - b)
      : runs,
  );

  return frame.planes.map((view, plane) => {
    const { samples, origin, stride, height, shift } = view;
    const barredBecause =
      blindBecause ?? (block.plane === 0 && plane > 0 ? 'may be coded after all the luma around it' : undefined);
    const readable = block.plane > 0 && plane === 0 ? withBlock : coded;
    const forbidden: Run[] = [];
    let from = 0;
    for (let y = 0; y < height && !barredBecause; y++) {
      for (const [start, end] of readable[y << shift]) {
        const row = origin + y * stride;
        if (row + (start >> shift) > from) forbidden.push([from, row + (start >> shift)]);
        from = Math.max(from, row + (end >> shift));
      }
    }
    forbidden.push([from, samples.length]);
    return {
      samples,
      forbidden,
      isWritable: false,
      name: (index) => nameSample(plane, view, index),
      reason: (index) => barredBecause ?? whyUnavailable(frame, plane, ...positionOf(view, index)),
    };
  });
}

function linePosition({ corner, above, left, distance }: ReferenceLine, block: Block, index: number): [number, number] {
  return index >= corner
    ? [block.x + index - above, block.y - 1 - distance]
    : [block.x - 1 - distance, block.y + left - index];
}

/** Names a sample as a plugin would index it, and by its place in the plane. */
export function nameLineSample(line: ReferenceLine, block: Block, index: number): string {
  const { above, left, corner, distance } = line;
  const [base, offset] =
    index >= above ? ['above', index - above] : index <= left ? ['left', index - left] : ['corner', index - corner];
  const written = offset === 0 ? base : `${base} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
  return `samples[${written}] of line ${distance}, at (${linePosition(line, block, index).join(', ')})`;
}

/** A finished line or, given its gaps, one that is being padded and so has no overhang yet. */
export function lineZone(frame: Frame, block: Block, line: ReferenceLine, gaps?: readonly Gap[]): Zone {
  const { samples } = line;
  const overhang = gaps ? 0 : line.overhang;
  const [start, end] = [line.first - overhang, line.last + overhang + 1];
  return {
    samples,
    forbidden: [[0, start], [end, samples.length], ...(gaps ?? []).map((gap) => [gap.start, gap.end] as const)],
    isWritable: gaps !== undefined,
    name: (index) => nameLineSample(line, block, index),
    reason: (index) =>
      index < start || index >= end
        ? 'lies past the end of the line'
        : whyUnavailable(frame, block.plane, ...linePosition(line, block, index)),
  };
}
