// What bins cost the quantisers, in whole parts of a bit. The tables of a model are bytes, so that a swizzle looks up
// four paths' rates at once. They are kept from call to call, and only entries whose contexts moved are made again.
import { BIN_COSTS_F32, CONTEXTS } from 'intralab/core/kernels/public';
import { lastPrefix, lastSuffixBits } from './bins';
import {
  ABOVE_1,
  ABOVE_3,
  CHROMA_MAGNITUDE,
  CHROMA_SIGNIFICANCE,
  MODEL_FIRST_CONTEXT,
  MODEL_IS_FILLED,
  MODEL_MAGNITUDES,
  MODEL_SEEN,
  MODEL_SIGNIFICANCE,
  PARITY,
  PARTS,
  PLACE_X,
  PLACE_Y,
  SCAN_LAST_X,
  SCAN_LAST_Y,
} from './records';

/** Adding this to a float from 0 up to itself leaves the nearest whole number in the low bits. */
export const ROUNDER: f32 = 8388608;
/** By prefix: the rate of the last position's column, and of its row. */
const LAST_X_RATES = memory.data(40, 16);
const LAST_Y_RATES = memory.data(40, 16);
/** By column or row: where its prefix lies in those. */
const PREFIX_OFFSETS = memory.data(32, 16);
for (let position = 0; position < 32; position++) store<u8>(position, lastPrefix(position) << 2, PREFIX_OFFSETS);

/** The address of the first context's estimate. */
export function contextsOf(model: usize): usize {
  return CONTEXTS + load<usize>(model, MODEL_FIRST_CONTEXT);
}

export function binRate(context: usize, bin: i32): i32 {
  const bits = load<f32>((<i32>load<u8>(context) ^ bin) << 2, BIN_COSTS_F32);
  return reinterpret<i32>(bits * <f32>PARTS + ROUNDER) & 0xffff;
}

/** The table of the class that begins at a context: by 4 × set + activity, 16 rates of a 0 and then 16 of a 1. */
export function significanceRates(model: usize, first: i32): usize {
  return model + MODEL_SIGNIFICANCE + (first << 3);
}

/** The same for magnitudes, whose flags' rates are halved to fit: see `magnitudeEntry`. */
export function magnitudeRates(model: usize, first: i32): usize {
  return model + MODEL_MAGNITUDES + (first << 5);
}

/** Where a flagged part of 1 to 5 lies in such a table. The activity is added to it. */
export function magnitudeEntry(flagged: i32): i32 {
  return 5 * ((flagged - 1) >> 1) + ((~flagged & 1) << 4);
}

function fillSignificance(model: usize, index: i32): void {
  const isChroma = index >= CHROMA_SIGNIFICANCE;
  const set = isChroma ? (index - CHROMA_SIGNIFICANCE) >> 3 : index / 12;
  const first = (index & ~3) - set * (isChroma ? 8 : 12);
  const entry = significanceRates(model, first) + 4 * set + (index & 3);
  const context = contextsOf(model) + index;
  store<u8>(entry, min(inline.always(binRate(context, 0)), 255));
  store<u8>(entry, min(inline.always(binRate(context, 1)), 255), 16);
}

/** Ties go to the even half, lest levels seem dearer than they are. */
function storeHalved(entry: usize, flagged: i32, rate: i32): void {
  store<u8>(entry + inline.always(magnitudeEntry(flagged)), min((rate + ((rate >> 1) & 1)) >> 1, 255));
}

function fillMagnitudes(model: usize, index: i32): void {
  const inChannel = index >= CHROMA_MAGNITUDE ? index - CHROMA_MAGNITUDE : index;
  const activity = inChannel === 0 ? 0 : (inChannel - 1) % 5;
  const entry = magnitudeRates(model, index - activity) + activity;
  const context = contextsOf(model) + index;
  const above1 = inline.always(binRate(context + ABOVE_1, 1));
  const even = above1 + inline.always(binRate(context + PARITY, 0));
  const odd = above1 + inline.always(binRate(context + PARITY, 1));
  const small = inline.always(binRate(context + ABOVE_3, 0));
  const large = inline.always(binRate(context + ABOVE_3, 1));
  inline.always(storeHalved(entry, 1, inline.always(binRate(context + ABOVE_1, 0))));
  inline.always(storeHalved(entry, 2, even + small));
  inline.always(storeHalved(entry, 3, odd + small));
  inline.always(storeHalved(entry, 4, even + large));
  inline.always(storeHalved(entry, 5, odd + large));
}

/** Bit i is set where the estimate of context `first` + i is not the one last seen, of 32. */
function movedFrom(model: usize, first: i32): u32 {
  const now = contextsOf(model) + first;
  const seen = model + MODEL_SEEN + first;
  const low = i8x16.bitmask(i8x16.eq(v128.load(now), v128.load(seen)));
  return ~(low | (i8x16.bitmask(i8x16.eq(v128.load(now, 16), v128.load(seen, 16))) << 16));
}

export function refreshRates(model: usize): void {
  const unfilled: u32 = load<i32>(model, MODEL_IS_FILLED) - 1;
  let early = unfilled | inline.always(movedFrom(model, 0));
  let late = (unfilled | inline.always(movedFrom(model, 32))) & ((1 << (PARITY - 32)) - 1);
  let magnitudes = unfilled | inline.always(movedFrom(model, PARITY));
  magnitudes |= inline.always(movedFrom(model, ABOVE_1)) | inline.always(movedFrom(model, ABOVE_3));
  if ((early | late | magnitudes) === 0) return;
  for (; early; early &= early - 1) fillSignificance(model, ctz(early));
  for (; late; late &= late - 1) fillSignificance(model, 32 + ctz(late));
  for (; magnitudes; magnitudes &= magnitudes - 1) fillMagnitudes(model, ctz(magnitudes));
  const contexts = contextsOf(model);
  for (let i: usize = 0; i < <usize>(ABOVE_3 + 32); i += 16) v128.store(model + i, v128.load(contexts + i), MODEL_SEEN);
  store<i32>(model, 1, MODEL_IS_FILLED);
}

function tabulateAxis(rates: usize, contexts: usize, table: usize, reach: i32): void {
  const longest: i32 = load<u8>(table);
  const needed = min(longest, (<i32>load<u8>(min(reach, 31), PREFIX_OFFSETS) >> 2) + 1);
  let ones = 0;
  for (let prefix = 0; prefix < needed; prefix++) {
    const context = contexts + load<u8>(table + prefix, 1);
    store<i32>(rates + (prefix << 2), ones + inline.always(binRate(context, 0)) + PARTS * lastSuffixBits(prefix));
    ones += inline.always(binRate(context, 1));
  }
  store<i32>(rates + (needed << 2), ones + PARTS * lastSuffixBits(needed));
}

/** Readies `lastRate` for the positions up to that at `place`. */
export function tabulateLast(scan: usize, model: usize, place: usize, isInFirstGroup: bool): void {
  const contexts = contextsOf(model);
  const reach = isInFirstGroup ? <i32>load<u8>(place, PLACE_X) + <i32>load<u8>(place, PLACE_Y) : 31;
  inline.always(tabulateAxis(LAST_X_RATES, contexts, scan + SCAN_LAST_X, reach));
  inline.always(tabulateAxis(LAST_Y_RATES, contexts, scan + SCAN_LAST_Y, reach));
}

export function lastRate(place: usize): i32 {
  return (
    load<i32>(load<u8>(load<u8>(place, PLACE_X), PREFIX_OFFSETS), LAST_X_RATES) +
    load<i32>(load<u8>(load<u8>(place, PLACE_Y), PREFIX_OFFSETS), LAST_Y_RATES)
  );
}
