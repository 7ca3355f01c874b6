// Finds the few least of many costs without a branch that depends on them.

/** Each cost above its place, so that one comparison orders by both. */
const KEYS = memory.data(1024 + 32, 16);
const MOST_COST = 0xfffffe;

function leastLane(values: v128): v128 {
  const pairs = i32x4.min_u(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1));
  return i32x4.min_u(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2));
}

/**
 * Writes the places of the `wanted` least of `count` costs, least first, and of equal ones the earlier first. All
 * numbers are 32-bit; `wanted` is at most `count`, which is at most 256. Costs from 2^24 − 2 up count as equal.
 */
export function cheapest(places: usize, wanted: i32, costs: usize, count: i32): void {
  const end: usize = count << 2;
  const most = i32x4.splat(MOST_COST);
  const four = i32x4.splat(4);
  let place = i32x4(0, 1, 2, 3);
  for (let i: usize = 0; i < end; i += 16) {
    const cost = i32x4.min_s(i32x4.max_s(v128.load(costs + i), i32x4.splat(0)), most);
    v128.store(i, v128.or(i32x4.shl(cost, 8), place), KEYS);
    place = i32x4.add(place, four);
  }
  v128.store(end, i32x4.splat(-1), KEYS);
  // Taking `floor` from a key that was found already wraps it round to above all others.
  let floor = i32x4.splat(0);
  for (let rank = 0; rank < wanted; rank++) {
    let least = i32x4.splat(-1);
    for (let i: usize = 0; i < end; i += 16) least = i32x4.min_u(least, i32x4.sub(v128.load(i, KEYS), floor));
    const key = i32x4.add(leastLane(least), floor);
    store<i32>(places + (rank << 2), i32x4.extract_lane(key, 0) & 255);
    floor = i32x4.sub(key, i32x4.splat(-1));
  }
}
