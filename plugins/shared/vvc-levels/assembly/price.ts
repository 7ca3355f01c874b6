// The exact bits of residual_coding, H.266 7.3.11.11. Each context meets its bins in the stream's order.
import { countBin } from 'intralab/core/kernels/public';
import { lastPrefix, lastSuffixBits, nextState, remainderBits, riceOf, wholeBits } from './bins';
import { contextsOf } from './rates';
import {
  ABOVE_1,
  ABOVE_3,
  NO_GROUP,
  PARITY,
  PLACE_MAGNITUDE,
  PLACE_SIGNIFICANCE,
  PLACE_X,
  PLACE_Y,
  SCAN_BUDGET,
  SCAN_CHROMA,
  SCAN_GROUP_LOG2,
  SCAN_LAST_X,
  SCAN_LAST_Y,
} from './records';
import { groupContext, groupMask, lastMagnitudeContext, neighbourOf, placeAt } from './scan';
import { cellOf, clearCells, magnitudeActivity, setCell, significanceActivity, templateAt } from './templates';

/** A byte a group: whether it has levels. It is all zeros between calls. */
const CODED = memory.data(NO_GROUP + 1, 16);

export function priceLast(contexts: usize, table: usize, position: i32): f64 {
  const prefix = lastPrefix(position);
  let bits = <f64>lastSuffixBits(prefix);
  for (let i = 0; i < prefix; i++) bits += inline.always(countBin(contexts + load<u8>(table + i, 1), 1));
  if (prefix < <i32>load<u8>(table)) bits += inline.always(countBin(contexts + load<u8>(table + prefix, 1), 0));
  return bits;
}

/** `dependent` and `hidesSigns` are 1 or 0. */
export function price(levels: usize, count: i32, scan: usize, model: usize, dependent: i32, hidesSigns: i32): f64 {
  const contexts = contextsOf(model);
  const groupLog2 = load<i32>(scan, SCAN_GROUP_LOG2);
  const setStride = 12 - 4 * load<i32>(scan, SCAN_CHROMA);
  const last = count - 1;
  const lastGroup = last >> groupLog2;
  let bits = priceLast(contexts, scan + SCAN_LAST_X, load<u8>(placeAt(scan, last), PLACE_X));
  bits += priceLast(contexts, scan + SCAN_LAST_Y, load<u8>(placeAt(scan, last), PLACE_Y));
  let bypassBits = 0;
  let binsLeft = load<i32>(scan, SCAN_BUDGET);
  let state = 0;
  for (let group = lastGroup; group >= 0; group--) {
    const first = group << groupLog2;
    const mask = inline.always(groupMask(levels + (first << 1), 1 << groupLog2, 0));
    const isFlagged = group > 0 && group < lastGroup;
    if (isFlagged) {
      const isNearCoded = load<u8>(neighbourOf(scan, group, 0), CODED) | load<u8>(neighbourOf(scan, group, 1), CODED);
      bits += inline.always(countBin(contexts + groupContext(scan) + isNearCoded, <i32>(mask !== 0)));
      if (mask === 0) continue;
    }
    store<u8>(group, 1, CODED);
    bypassBits += popcnt(mask) - (hidesSigns & <i32>(31 - clz(mask) - ctz(mask) > 3));
    const implied = isFlagged && mask === 1 ? first : last;
    for (let position = min(last, first + (1 << groupLog2) - 1); position >= first; position--) {
      const place = placeAt(scan, position);
      const cell = inline.always(cellOf(place));
      const template = inline.always(templateAt(cell));
      const magnitude = (abs(<i32>load<i16>(levels + (position << 1))) + dependent) >> dependent;
      if (binsLeft < 4) {
        bypassBits += inline.always(wholeBits(magnitude, state, riceOf(template >> 8)));
        inline.always(setCell(cell, magnitude));
      } else {
        if (position !== implied) {
          const set = contexts + load<u8>(place, PLACE_SIGNIFICANCE) + max(state - 1, 0) * setStride;
          bits += inline.always(countBin(set + inline.always(significanceActivity(template)), <i32>(magnitude > 0)));
          binsLeft--;
        }
        if (magnitude > 0) {
          const usual = <i32>load<u8>(place, PLACE_MAGNITUDE) + inline.always(magnitudeActivity(template));
          const context = contexts + select(lastMagnitudeContext(scan), usual, position === last);
          bits += inline.always(countBin(context + ABOVE_1, <i32>(magnitude > 1)));
          binsLeft--;
          if (magnitude > 1) {
            bits += inline.always(countBin(context + PARITY, magnitude & 1));
            bits += inline.always(countBin(context + ABOVE_3, <i32>(magnitude > 3)));
            binsLeft -= 2;
            if (magnitude > 3) bypassBits += remainderBits((magnitude - 4) >> 1, riceOf((template >> 8) - 20));
          }
          inline.always(setCell(cell, magnitude));
        }
      }
      state = nextState(state, magnitude) & -dependent;
    }
  }
  for (let group = 0; group <= lastGroup; group++) {
    if (load<u8>(group, CODED)) clearCells(scan, group << groupLog2, min((group + 1) << groupLog2, count));
    store<u8>(group, 0, CODED);
  }
  return bits + <f64>bypassBits;
}
