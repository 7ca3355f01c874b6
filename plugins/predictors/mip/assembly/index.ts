// Matrix prediction, H.266 8.4.5.2.2 to 8.4.5.2.5. `above` and `left` are the addresses of the line's samples beside
// the block's first; the column runs towards lower addresses. `table` is that of the block's size class.
import { satd } from 'intralab/core/kernels/public';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';

const PREDICTION = memory.data(8192, 16);
const SQUARE = memory.data(160, 16) + 16;
/** 32 bytes for the plain modes and 32 for the transposed: eight 16-bit inputs, then four times a 32-bit offset. */
const INPUTS = memory.data(64, 16);

let inputCount = 0;
let side = 0;

/** Writes the means of `count` equal runs of samples, to both orders of the inputs. */
function reduce(from: usize, step: i32, length: i32, count: i32, plainAt: i32, transposedAt: i32): void {
  const shift = ctz(length) - ctz(count);
  for (let i = 0; i < count; i++) {
    let sum = (1 << shift) >> 1;
    for (let k = 1 << shift; k > 0; k--, from += step) sum += load<u16>(from);
    store<u16>(INPUTS + ((plainAt + i) << 1), sum >> shift);
    store<u16>(INPUTS + ((transposedAt + i) << 1), sum >> shift, 32);
  }
}

function prepareInputs(above: usize, left: usize, width: i32, height: i32, maxValue: i32): void {
  inputCount = width + height === 8 ? 4 : 8;
  side = min(width, height) === 4 || width + height === 16 ? 4 : 8;
  const half = inputCount >> 1;
  reduce(above, 2, width, half, 0, half);
  reduce(left, -2, height, half, half, 0);
  for (let inputs = INPUTS; inputs < INPUTS + 64; inputs += 32) {
    const first: i32 = load<u16>(inputs);
    const changes = i16x8.sub(v128.load(inputs), i16x8.splat(<i16>first));
    v128.store(inputs, i16x8.replace_lane(changes, 0, <i16>(((maxValue + 1) >> 1) - first)));
    v128.store(inputs, i32x4.splat((first << 6) + 32), 16);
  }
}

/** Two inputs times their weights in four samples. */
function weigh(weights: usize, inputs: usize, pair: i32): v128 {
  return i32x4.dot_i16x8_s(v128.load(weights + (pair << 4)), v128.load32_splat(inputs + (pair << 2)));
}

function fourSamples(weights: usize, inputs: usize): v128 {
  let sum = i32x4.add(v128.load(inputs, 16), i32x4.add(weigh(weights, inputs, 0), weigh(weights, inputs, 1)));
  if (inputCount === 8) sum = i32x4.add(sum, i32x4.add(weigh(weights, inputs, 2), weigh(weights, inputs, 3)));
  return i32x4.shr_s(sum, 6);
}

function multiply(table: usize, mode: i32, maxValue: i32, out: usize): void {
  const inputs = INPUTS + ((mode & 1) << 5);
  const maximum = i16x8.splat(<i16>maxValue);
  const bytes = (side * side) << 1;
  const step = inputCount << 3;
  let weights = table + mode * bytes * inputCount;
  for (const end = out + bytes; out < end; out += 16, weights += step << 1) {
    const low = inline.always(fourSamples(weights, inputs));
    const high = inline.always(fourSamples(weights + step, inputs));
    v128.store(out, i16x8.min_u(i16x8.narrow_i32x4_u(low, high), maximum));
  }
}

/** Each sample of the square is the last of its cell. The rest is interpolated, along the rows first. */
function enlarge(above: usize, left: usize, out: usize, width: i32, height: i32): void {
  const across = ctz(width) - ctz(side);
  const down = ctz(height) - ctz(side);
  const cellMask = (1 << across) - 1;
  const half = (1 << down) >> 1;
  const squareRow = side << 1;
  const squareEnd = SQUARE + side * squareRow;
  for (let x = 0; x < width; x += 8) {
    const columns = i16x8.add(i16x8.splat(<i16>x), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    // The two bytes of each column's cell in a row of the square, and the share of the cell before, in 32768ths.
    const cells = i16x8.add(i16x8.mul(i16x8.shr_u(columns, across), i16x8.splat(0x202)), i16x8.splat(0x100));
    const shares = i16x8.shl(v128.andnot(i16x8.splat(<i16>cellMask), columns), 15 - across);
    let previous = v128.load(above + (x << 1));
    let beside = left + 2;
    let at = out + (x << 1);
    for (let row = SQUARE; row < squareEnd; row += squareRow) {
      let next = v128.load(row);
      if (across) {
        beside -= 2 << down;
        const before = i8x16.swizzle(v128.load16_lane(beside, v128.load(row - 2), 0), cells);
        next = i8x16.swizzle(next, cells);
        next = i16x8.add(next, i16x8.q15mulr_sat_s(i16x8.sub(before, next), shares));
      }
      const step = i16x8.sub(next, previous);
      let sum = i16x8.add(i16x8.shl(previous, down), i16x8.splat(<i16>half));
      for (let k = (1 << down) - 1; k > 0; k--, at += width << 1) {
        sum = i16x8.add(sum, step);
        v128.store(at, i16x8.shr_u(sum, down));
      }
      // In a block that is 4 wide, each row overwrites the excess of the one before.
      if (width === 4) v128.store64_lane(at, next, 0);
      else v128.store(at, next);
      at += width << 1;
      previous = next;
    }
  }
}

function predictMode(
  table: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  maxValue: i32,
  mode: i32,
  out: usize,
): void {
  const isWhole = width + height === 8;
  inline.always(multiply(table, mode, maxValue, isWhole ? out : SQUARE));
  if (!isWhole) inline.always(enlarge(above, left, out, width, height));
}

export function predict(
  table: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  maxValue: i32,
  mode: i32,
  out: usize,
): void {
  prepareInputs(above, left, width, height, maxValue);
  predictMode(table, above, left, width, height, maxValue, mode, out);
}

/** costs[i] = SATD between `source` and the prediction of modes[i]. */
export function score(
  table: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  maxValue: i32,
  source: usize,
  modes: usize,
  count: i32,
  costs: usize,
): void {
  prepareInputs(above, left, width, height, maxValue);
  for (let i = 0; i < count; i++) {
    inline.always(predictMode(table, above, left, width, height, maxValue, load<i32>(modes + (i << 2)), PREDICTION));
    store<i32>(costs + (i << 2), satd(source, PREDICTION, width, height));
  }
}
