// The constant vectors of the trellis's inner loop, by state. They lie in memory, because the engine builds a vector
// literal anew at each use, in three instructions or more.
import { BEGINS_HERE, IS_ZERO, UNREACHED } from './paths';
import { ROUNDER } from './rates';
import { PARTS } from './records';

export const SIGN_PARTS = memory.data<f32>([<f32>PARTS, <f32>PARTS, <f32>PARTS, <f32>PARTS], 16);
export const ROUNDERS = memory.data<f32>([ROUNDER, ROUNDER, ROUNDER, ROUNDER], 16);
const MOST_PARTS = <f32>(UNREACHED >> 8);
export const UNREACHED_PARTS = memory.data<f32>([MOST_PARTS, MOST_PARTS, MOST_PARTS, MOST_PARTS], 16);
/** A block's last level is coded in state 0, and leads to state 0 or 2. */
export const BEGINNING_BARS = memory.data<f32>([0, MOST_PARTS, 0, MOST_PARTS], 16);

// The tags in a cost's low byte.
export const LOW_BYTES = memory.data<u32>([255, 255, 255, 255], 16);
export const CANDIDATE_TAGS = memory.data<u32>([0, 1, 2, 3], 16);
export const STATE_TAGS = memory.data<u32>([0, 4, 8, 12], 16);
export const ZERO_TAGS = memory.data<u32>([IS_ZERO, IS_ZERO, IS_ZERO, IS_ZERO], 16);
export const BEGINNING_TAGS = memory.data<u32>([BEGINS_HERE, BEGINS_HERE, BEGINS_HERE | 2, BEGINS_HERE], 16);
// In each byte: the bits of a tag that tell the state before, and those that tell the candidate.
export const STATE_BITS = memory.data<u32>([0x1c1c1c1c, 0x1c1c1c1c, 0x1c1c1c1c, 0x1c1c1c1c], 16);
export const CANDIDATE_BITS = memory.data<u32>([0x23232323, 0x23232323, 0x23232323, 0x23232323], 16);
// What turns those into swizzles: of a whole lane, and of a candidate's four traits.
export const LANE_BYTES = memory.data<u32>([0x03020100, 0x03020100, 0x03020100, 0x03020100], 16);
export const TRAIT_BYTES = memory.data<u32>([0x0c080400, 0x0c080400, 0x0c080400, 0x0c080400], 16);
export const TOP_BITS = memory.data<u32>([0x80808080, 0x80808080, 0x80808080, 0x80808080], 16);

// From a template to the indices of its rates, which lie in a lane's second byte.
export const EXCESS_BITS = memory.data<u32>([0x1f00, 0x1f00, 0x1f00, 0x1f00], 16);
export const COUNT_BITS = memory.data<u32>([0x700, 0x700, 0x700, 0x700], 16);
export const MOST_SIGNIFICANCE = memory.data<u32>([0x300, 0x300, 0x300, 0x300], 16);
export const MOST_MAGNITUDE = memory.data<u32>([0x400, 0x400, 0x400, 0x400], 16);
export const SIGNIFICANCE_SETS = memory.data<u32>([0x80800080, 0x80800080, 0x80800480, 0x80800880], 16);
export const EVEN_CANDIDATES = memory.data<u32>([0x80800080, 0x80800080, 0x80800c80, 0x80800c80], 16);
export const ODD_CANDIDATES = memory.data<u32>([0x80800880, 0x80800880, 0x80800480, 0x80800480], 16);
/** As WHOLE_BITS, for a zero in place of the even candidate. */
export const WHOLE_ZERO_BITS = memory.data<u8>([2, 3, 4, 5, 0, 0, 0, 0, 0, 0, 0, 0, 3, 4, 5, 6], 16);

/** In a tally. */
export const ONE_BIN = memory.data<u32>([0x10000, 0x10000, 0x10000, 0x10000], 16);
