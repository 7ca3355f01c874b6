// A block's reference lines, laid out as they lie in the picture.
import { LINE_COUNT } from '../kernels/line-buffer.js';
import type { Block } from '../plugin/block.js';

export interface Border {
  /** The rows above the block from the farthest to the nearest, each from the corner to the end of above-right. */
  readonly above: Uint16Array;
  /** For each row of the block and of below-left, its samples from the farthest to the nearest. */
  readonly left: Uint16Array;
  /** For each column of `above` and each row of `left`: 1 if it is reconstructed, and 0 if the padder made it. */
  readonly aboveAvailable: Uint8Array;
  readonly leftAvailable: Uint8Array;
}

export function borderOf(block: Block): Border {
  const { x, y, width, height } = block;
  const reach = Math.max(width, height);
  const [columns, rows] = [LINE_COUNT + width + reach, height + reach];
  const above = new Uint16Array(LINE_COUNT * columns);
  const left = new Uint16Array(rows * LINE_COUNT);
  for (let distance = 0; distance < LINE_COUNT; distance++) {
    const line = block.line(distance);
    const place = LINE_COUNT - 1 - distance;
    above.set(line.samples.subarray(line.corner, line.above + width + reach), place * columns + place);
    for (let row = 1; row <= distance; row++) above[(place + row) * columns + place] = line.samples[line.corner - row];
    for (let row = 0; row < rows; row++) left[row * LINE_COUNT + place] = line.samples[line.left - row];
  }

  const aboveAvailable = new Uint8Array(columns);
  const leftAvailable = new Uint8Array(rows);
  aboveAvailable.fill(Number(block.isAvailable(x - 1, y - 1)), 0, LINE_COUNT);
  aboveAvailable.fill(Number(block.isAvailable(x, y - 1)), LINE_COUNT, LINE_COUNT + width);
  for (let i = width; i < width + reach && block.isAvailable(x + i, y - 1); i++) aboveAvailable[LINE_COUNT + i] = 1;
  for (let i = 0; i < rows && block.isAvailable(x - 1, y + i); i++) leftAvailable[i] = 1;
  return { above, left, aboveAvailable, leftAvailable };
}
