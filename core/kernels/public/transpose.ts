import { highWords, loadHalves, lowWords, storeHalves } from './lanes';

/** `from` is width × height, `to` height × width. Both sides are multiples of 4. */
export function transpose(to: usize, from: usize, width: i32, height: i32): void {
  const fromRow: usize = width << 1;
  const toRow: usize = height << 1;
  for (let y = 0; y < height; y += 4) {
    for (let x = 0; x < width; x += 4) {
      const tile = from + y * fromRow + (x << 1);
      const upper = loadHalves(tile, tile + fromRow);
      const lower = loadHalves(tile + 2 * fromRow, tile + 3 * fromRow);
      const even = lowWords(upper, lower);
      const odd = highWords(upper, lower);
      const target = to + x * toRow + (y << 1);
      storeHalves(target, target + toRow, lowWords(even, odd));
      storeHalves(target + 2 * toRow, target + 3 * toRow, highWords(even, odd));
    }
  }
}
