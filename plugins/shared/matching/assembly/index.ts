// Compares blocks within planes. Strides are in samples, and each function has a twin in ../plain.ts.
import { sumLanes } from 'intralab/core/kernels/public';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

function lengthOf(value: i32): i32 {
  return 32 - clz(abs(value));
}

/** Puts a match into a list of cost, dx and dy, after those that cost no more. The last one drops out. */
function insert(matches: usize, last: usize, cost: i32, dx: i32, dy: i32): void {
  let at = last;
  for (; at > matches && cost < load<i32>(at - 16); at -= 16) v128.store(at, v128.load(at - 16));
  v128.store(at, i32x4(cost, dx, dy, 0));
}

/** How far eight places in a row are from the value of a probe. */
function distances(place: usize, probe: usize): v128 {
  return i16x8.abs(i16x8.sub(v128.load(place + load<i32>(probe)), v128.load16_splat(probe, 4)));
}

/**
 * Tries every vector from (left, top) to (right, bottom) at `block`, from the bottom row up. A probe is an offset in bytes
 * and the value expected there; their count is a multiple of 4. A vector costs the probes' absolute differences, plus
 * `weight` for each binary digit of its two parts. The matches come with costs under 65,535.
 */
export function scan(
  block: usize,
  stride: i32,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
  probes: usize,
  probeCount: i32,
  weight: i32,
  matches: usize,
  matchCount: i32,
): void {
  const end = probes + (probeCount << 3);
  const last = matches + ((matchCount - 1) << 4);
  const sums = memory.data(16, 16);
  for (let dy = bottom; dy >= top; dy--) {
    const rowCost = weight * lengthOf(dy);
    for (let dx = left; dx <= right; dx += 8) {
      const room = load<i32>(last) - rowCost - weight * lengthOf(dx > 0 ? dx : min(dx + 7, 0));
      if (room <= 0) continue;
      const limit = i16x8.splat(<i16>room);
      const place = block + ((dy * stride + dx) << 1);
      let sum = i16x8.splat(0);
      let probe = probes;
      for (; probe < end; probe += 32) {
        const first = i16x8.add(inline.always(distances(place, probe)), inline.always(distances(place, probe + 8)));
        const second = i16x8.add(
          inline.always(distances(place, probe + 16)),
          inline.always(distances(place, probe + 24)),
        );
        sum = i16x8.add_sat_u(sum, i16x8.add(first, second));
        if (!v128.any_true(i16x8.sub_sat_u(limit, sum))) break;
      }
      if (probe < end) continue;
      v128.store(sums, sum);
      for (let lane = 0; lane < 8 && dx + lane <= right; lane++) {
        const cost = <i32>load<u16>(sums + (lane << 1)) + rowCost + weight * lengthOf(dx + lane);
        if (cost < load<i32>(last)) insert(matches, last, cost, dx + lane, dy);
      }
    }
  }
}

/**
 * Writes the sums of the absolute and of the squared differences of two blocks with one stride, as two unsigned words.
 * The width is a multiple of 4.
 */
export function compare(a: usize, b: usize, stride: i32, width: i32, height: i32, out: usize): void {
  const rowBytes: usize = width << 1;
  let absolute = i32x4.splat(0);
  let squared = i32x4.splat(0);
  for (let y = 0; y < height; y++, a += stride << 1, b += stride << 1) {
    for (let x: usize = 0; x < rowBytes; x += 16) {
      const error =
        x + 8 === rowBytes
          ? i16x8.sub(v128.load64_zero(a + x), v128.load64_zero(b + x))
          : i16x8.sub(v128.load(a + x), v128.load(b + x));
      absolute = i32x4.add(absolute, i32x4.extadd_pairwise_i16x8_s(i16x8.abs(error)));
      squared = i32x4.add(squared, i32x4.dot_i16x8_s(error, error));
    }
  }
  store<i32>(out, sumLanes(absolute));
  store<i32>(out, sumLanes(squared), 4);
}

/** Copies a block out of a plane, row after row. The width is even. */
export function gather(out: usize, from: usize, stride: i32, width: i32, height: i32): void {
  const rowBytes: usize = width << 1;
  for (let y = 0; y < height; y++, from += stride << 1, out += rowBytes) {
    let x: usize = 0;
    for (; x + 16 <= rowBytes; x += 16) v128.store(out + x, v128.load(from + x));
    for (; x < rowBytes; x += 4) store<u32>(out + x, load<u32>(from + x));
  }
}
