// What bins cost. A context is given by the address of its estimate: CONTEXTS + its number.
import { ADAPTS_BY_TABLE, BIN_COSTS, CONTEXTS, LISTED_BIN_COUNT, LISTED_BINS, NEXT_STATES } from './addresses';

/** Leaves the context as it is. */
export function binCost(context: usize, bin: i32): f64 {
  return load<f64>((<i32>load<u8>(context) ^ bin) << 3, BIN_COSTS);
}

/**
 * For a residual plugin's `price`, at most 16,384 times a call. Either it adapts the context and returns the bin's
 * cost, or it returns 0 and leaves both to the codec.
 */
export function countBin(context: usize, bin: i32): f64 {
  if (load<i32>(ADAPTS_BY_TABLE)) {
    const state: i32 = load<u8>(context);
    store<u8>(context, load<u8>((state << 1) + bin, NEXT_STATES));
    return load<f64>((state ^ bin) << 3, BIN_COSTS);
  }
  const count = load<i32>(LISTED_BIN_COUNT);
  store<u16>(count << 1, ((<i32>context - CONTEXTS) << 1) + bin, LISTED_BINS);
  store<i32>(LISTED_BIN_COUNT, count + 1);
  return 0;
}
