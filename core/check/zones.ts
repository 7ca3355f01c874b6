// The memory that a plugin can reach, and which parts of it hold nothing that a decoder can count on.
import type { Frame } from '../codec/frame.js';
import type { ReferenceLine } from '../kernels/line-buffer.js';
import type { Block } from '../plugin/block.js';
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

/** `hasLumaUnder` is whether the luma under a chroma block is reconstructed by now. */
export function planeZones(frame: Frame, block: Block, hasLumaUnder: boolean): Zone[] {
  const own = frame.planes[block.plane];
  const columns = own.width / CELL;
  const available = new Uint8Array((columns * own.height) / CELL);
  for (let cell = 0; cell < available.length; cell++) {
    available[cell] = block.isAvailable(CELL * (cell % columns), CELL * Math.floor(cell / columns)) ? 1 : 0;
  }
  const withBlock = available.slice();
  for (let y = block.y; hasLumaUnder && y < block.y + block.height; y += CELL) {
    const first = (y / CELL) * columns + block.x / CELL;
    withBlock.fill(1, first, first + block.width / CELL);
  }

  return frame.planes.map(({ samples, origin, stride, height, shift }, plane) => {
    const isBarred = block.plane === 0 && plane > 0;
    const cells = block.plane > 0 && plane === 0 ? withBlock : available;
    const side = (CELL << own.shift) >> shift;
    const forbidden: [number, number][] = [];
    let from = 0;
    for (let y = 0; y < height && !isBarred; y++) {
      const row = Math.floor(y / side) * columns;
      for (let column = 0; column < columns; column++) {
        if (!cells[row + column]) continue;
        const start = origin + y * stride + column * side;
        if (start > from) forbidden.push([from, start]);
        from = start + side;
      }
    }
    forbidden.push([from, samples.length]);
    const position = (index: number): [number, number] => {
      const y = Math.floor((index - origin + LEFT_MARGIN) / stride);
      return [index - origin - y * stride, y];
    };
    return {
      samples,
      forbidden,
      isWritable: false,
      name: (index) => `${PLANE_NAMES[plane]} sample (${position(index).join(', ')})`,
      reason: (index) =>
        isBarred ? 'may be coded after all the luma around it' : whyUnavailable(frame, plane, ...position(index)),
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
