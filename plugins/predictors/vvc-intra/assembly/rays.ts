// Angular prediction, H.266 8.4.5.2.13. Rays from the left are the transpose of rays from above, so the loops know only
// the latter. Linear interpolation and plain copies are four taps too.
import { armAt, pairsOf } from './arms';
import { PLAN_DISTANCE, PLAN_MAX_VALUE, RECIPE_ARM, RECIPE_INVERSE, RECIPE_SLOPE, RECIPE_TAPS } from './records';

/** Continues the pairs backwards past the corner, with the samples of the other arm that the rays meet. */
function project(pairs: usize, side: usize, inverse: i32, reach: i32, height: i32): void {
  let pair: u32 = load<u16>(side);
  let position = 256;
  for (let i = 1; i <= reach; i++) {
    position += inverse;
    pair = (pair << 16) | load<u16>(side + (min(position >> 9, height) << 1));
    store<u32>(pairs - (i << 2), pair);
  }
}

function filterFour(pairs: usize, firstTaps: v128, lastTaps: v128): v128 {
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(v128.load(pairs), firstTaps),
    i32x4.dot_i16x8_s(v128.load(pairs, 8), lastTaps),
  );
  return i32x4.shr_s(sum, 5);
}

/** Takes sums in halves of a sample, and rounds and clips them. */
function finish(low: v128, high: v128, maximum: v128): v128 {
  return i16x8.min_s(i16x8.avgr_u(i16x8.narrow_i32x4_u(low, high), i16x8.splat(0)), maximum);
}

function filterAt(origin: usize, taps: usize, position: i32): v128 {
  const phase = taps + ((position & 31) << 3);
  return inline.always(
    filterFour(origin + ((position >> 5) << 2), v128.load32_splat(phase), v128.load32_splat(phase, 4)),
  );
}

/** Fills `width` × `rows` samples, both at least 4. The block itself may have fewer rows: `height`. */
export function castRays(plan: usize, recipe: usize, out: usize, width: i32, rows: i32, height: i32): void {
  const arm = load<i32>(recipe, RECIPE_ARM);
  const slope = load<i32>(recipe, RECIPE_SLOPE);
  const taps = load<usize>(recipe, RECIPE_TAPS);
  const distance = load<i32>(plan, PLAN_DISTANCE);
  const maximum = v128.load16_splat(plan, PLAN_MAX_VALUE);
  const pairs = inline.always(pairsOf(plan, arm));
  if (slope < 0) {
    const reach = -(((height + distance) * slope) >> 5) - distance;
    inline.always(project(pairs, armAt(arm ^ 1), load<i32>(recipe, RECIPE_INVERSE), reach, height));
  }
  const origin = pairs + (distance << 2);
  const end = out + ((width * rows) << 1);
  let position = (distance + 1) * slope;
  if (width === 4) {
    for (; out < end; out += 16, position += slope << 1) {
      const upper = inline.always(filterAt(origin, taps, position));
      const lower = inline.always(filterAt(origin, taps, position + slope));
      v128.store(out, inline.always(finish(upper, lower, maximum)));
    }
    return;
  }
  for (; out < end; position += slope) {
    const phase = taps + ((position & 31) << 3);
    const firstTaps = v128.load32_splat(phase);
    const lastTaps = v128.load32_splat(phase, 4);
    const rowEnd = out + (width << 1);
    let from = origin + ((position >> 5) << 2);
    do {
      const low = inline.always(filterFour(from, firstTaps, lastTaps));
      const high = inline.always(filterFour(from + 16, firstTaps, lastTaps));
      v128.store(out, inline.always(finish(low, high, maximum)));
      from += 32;
      out += 16;
    } while (out < rowEnd);
  }
}
