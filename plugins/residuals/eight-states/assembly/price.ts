// The exact bits of ../syntax.ts.
import { countBin } from 'intralab/core/kernels/public';
import { remainderBits, riceOf } from '../../../shared/vvc-levels/assembly/bins';
import { priceLast } from '../../../shared/vvc-levels/assembly/price';
import { contextsOf } from '../../../shared/vvc-levels/assembly/rates';
import * as record from '../../../shared/vvc-levels/assembly/records';
import { groupMask, lastMagnitudeContext, placeAt } from '../../../shared/vvc-levels/assembly/scan';
import {
  cellOf,
  magnitudeActivity,
  setCell,
  significanceActivity,
  templateAt,
} from '../../../shared/vvc-levels/assembly/templates';
import { flagContext, forgetGroups, markGroup } from './groups';
import { FEEDBACK, PARITY_FEED, SIGNIFICANCE_SETS } from './records';

/** A magnitude above 0, and its sign. */
function priceMagnitude(context: usize, magnitude: i32, template: i32): f64 {
  let bits = 1 + inline.always(countBin(context + record.ABOVE_1, <i32>(magnitude > 1)));
  if (magnitude === 1) return bits;
  bits += inline.always(countBin(context + record.PARITY, magnitude & 1));
  bits += inline.always(countBin(context + record.ABOVE_3, <i32>(magnitude > 3)));
  return magnitude > 3 ? bits + <f64>remainderBits((magnitude - 4) >> 1, riceOf((template >> 8) - 20)) : bits;
}

export function price(levels: usize, count: i32, scan: usize, model: usize): f64 {
  const contexts = contextsOf(model);
  const groupLog2 = load<i32>(scan, record.SCAN_GROUP_LOG2);
  const setStride = 12 - 4 * load<i32>(scan, record.SCAN_CHROMA);
  const last = count - 1;
  let bits = priceLast(contexts, scan + record.SCAN_LAST_X, load<u8>(placeAt(scan, last), record.PLACE_X));
  bits += priceLast(contexts, scan + record.SCAN_LAST_Y, load<u8>(placeAt(scan, last), record.PLACE_Y));
  for (let group = last >> groupLog2, state = 0; group >= 0; group--) {
    const first = group << groupLog2;
    let owed = last;
    if (group > 0 && group < last >> groupLog2) {
      const mask = inline.always(groupMask(levels + (first << 1), 1 << groupLog2, 0));
      bits += inline.always(countBin(flagContext(scan, model, group), <i32>(mask !== 0)));
      if (mask === 0) continue;
      if (mask === 1) owed = first;
    }
    markGroup(group);
    for (let position = min(last, first + (1 << groupLog2) - 1); position >= first; position--) {
      const place = placeAt(scan, position);
      const cell = inline.always(cellOf(place));
      const template = inline.always(templateAt(cell));
      const magnitude = (abs(<i32>load<i16>(levels + (position << 1))) + 1) >> 1;
      if (position !== owed) {
        const set = load<u8>(place, record.PLACE_SIGNIFICANCE) + ((SIGNIFICANCE_SETS >> (state << 1)) & 3) * setStride;
        bits += inline.always(countBin(contexts + set + significanceActivity(template), <i32>(magnitude > 0)));
      }
      if (magnitude > 0) {
        const usual = <i32>load<u8>(place, record.PLACE_MAGNITUDE) + magnitudeActivity(template);
        const context = contexts + select(lastMagnitudeContext(scan), usual, position === last);
        bits += inline.always(priceMagnitude(context, magnitude, template));
        inline.always(setCell(cell, magnitude));
      }
      state = (state >> 1) ^ (FEEDBACK & -(state & 1)) ^ (PARITY_FEED & -(magnitude & 1));
    }
  }
  forgetGroups(scan, count);
  return bits;
}
