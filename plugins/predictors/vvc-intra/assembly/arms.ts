// The working copies of a line. An arm is an array whose element 0 is the corner. Arms 0 and 1 are the row and the
// column, and 2 and 3 the same smoothed. Each also exists as pairs: 32-bit element i holds samples i and i + 1, so that
// two dot products filter four samples. Pairs have room before the corner for samples projected from the other arm.
import { highWords, lowWords } from 'intralab/core/kernels/public';
import { PLAN_LENGTHS } from './records';

const ARM_BYTES = 512;
const PAIR_BYTES = 1536;
const ARMS = memory.data(4 * ARM_BYTES, 16);
const PAIRS = memory.data(4 * PAIR_BYTES, 16);
const PAIRS_BEFORE_CORNER = 80;

const SMOOTHED = 16;
/** Bit n: arm n's pairs are made. */
let prepared = 0;

export function armAt(arm: i32): usize {
  return ARMS + arm * ARM_BYTES;
}

function lengthOf(plan: usize, arm: i32): i32 {
  return load<i32>(plan + ((arm & 1) << 2), PLAN_LENGTHS);
}

function repeatEnd(arm: usize, length: i32, end: usize): void {
  const value = v128.load16_splat(end);
  v128.store(arm + (length << 1), value);
  v128.store(arm + (length << 1), value, 16);
}

/** Starts on a new line, given the address of its corner. */
export function readLine(plan: usize, corner: usize): void {
  const rowLength = lengthOf(plan, 0);
  const columnLength = lengthOf(plan, 1);
  for (let i = 0; i < rowLength; i += 8) v128.store(armAt(0) + (i << 1), v128.load(corner + (i << 1)));
  for (let i = 0; i < columnLength; i += 8) {
    const upwards = v128.load(corner - (i << 1) - 14);
    v128.store(armAt(1) + (i << 1), v128.shuffle<i16>(upwards, upwards, 7, 6, 5, 4, 3, 2, 1, 0));
  }
  repeatEnd(armAt(0), rowLength, corner + (rowLength << 1));
  repeatEnd(armAt(1), columnLength, corner - (columnLength << 1));
  prepared = 0;
}

/** H.266 8.4.5.2.9: the [1 2 1] filter, which leaves the two ends as they are. */
export function smoothArms(plan: usize): void {
  if (prepared & SMOOTHED) return;
  prepared |= SMOOTHED;
  const corner = (<i32>load<u16>(armAt(0), 2) + 2 * <i32>load<u16>(armAt(0)) + <i32>load<u16>(armAt(1), 2) + 2) >> 2;
  for (let arm = 0; arm < 2; arm++) {
    const from = armAt(arm);
    const to = armAt(arm + 2);
    const length = lengthOf(plan, arm);
    for (let i: usize = 0; i < <usize>(length << 1); i += 16) {
      const outer = i16x8.add(v128.load(from + i), v128.load(from + i, 4));
      v128.store(to + i, i16x8.avgr_u(i16x8.shr_u(outer, 1), v128.load(from + i, 2)), 2);
    }
    store<u16>(to, corner);
    repeatEnd(to, length, from + (length << 1));
  }
}

function makePairs(pairs: usize, samples: usize, length: i32): void {
  for (let i = 0; i < length + 8; i += 8) {
    const first = v128.load(samples + (i << 1));
    const second = v128.load(samples + (i << 1), 2);
    v128.store(pairs + (i << 2), lowWords(first, second));
    v128.store(pairs + (i << 2), highWords(first, second), 16);
  }
}

/** The address of an arm's pair 0. */
export function pairsOf(plan: usize, arm: i32): usize {
  const pairs = PAIRS + arm * PAIR_BYTES + 4 * PAIRS_BEFORE_CORNER;
  if (!(prepared & (1 << arm))) makePairs(pairs, armAt(arm), lengthOf(plan, arm));
  prepared |= 1 << arm;
  return pairs;
}
