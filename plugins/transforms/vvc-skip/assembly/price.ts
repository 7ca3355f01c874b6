// The exact bits of residual_ts_coding, H.266 7.3.11.12.
import { CONTEXTS, countBin } from 'intralab/core/kernels/public';
import { remainderBits } from '../../../shared/vvc-levels/assembly/bins';
import { groupMask } from '../../../shared/vvc-levels/assembly/scan';
import { aboveOf, CODED, codeOf, entryAt, groupContext, KNOWN, leftOf, signLeaning } from './neighbours';
import {
  ABOVE_1,
  ABOVE_3,
  DIFFERENCE_ABOVE_1,
  DIFFERENCE_SIGN,
  ORDER_AREA,
  ORDER_BUDGET,
  ORDER_GROUP_SIZE,
  PARITY,
  RICE,
  SIGN,
  SIGNIFICANCE,
} from './records';

/** The current group's codes above 1. */
const LARGE_CODES = memory.data(64, 16);

export function price(levels: usize, order: usize, firstContext: i32, areDifferences: bool): f64 {
  const contexts: usize = CONTEXTS + firstContext;
  const area = load<i32>(order, ORDER_AREA);
  const groupSize = load<i32>(order, ORDER_GROUP_SIZE);
  for (let i: usize = 0; i < <usize>(area << 1); i += 16) v128.store(i, v128.load(levels + i), KNOWN);
  const signContexts = contexts + (areDifferences ? DIFFERENCE_SIGN : SIGN);
  let bits: f64 = 0;
  let bypassBits = 0;
  let binsLeft = load<i32>(order, ORDER_BUDGET);
  let anyCoded = false;
  for (let first = 0, group = 0; first < area; first += groupSize, group++) {
    const end = first + groupSize;
    const mask = inline.always(groupMask(KNOWN + (first << 1), groupSize, 0));
    if (anyCoded || end < area) {
      bits += inline.always(countBin(contexts + groupContext(entryAt(order, first)), <i32>(mask !== 0)));
    }
    store<u8>(group, <i32>(mask !== 0), CODED);
    if (mask === 0) continue;
    anyCoded = true;
    let largeCount = 0;
    for (let position = first; position < end; position++) {
      const level: i32 = load<i16>(position << 1, KNOWN);
      if (binsLeft < 4) {
        bypassBits += remainderBits(abs(level), RICE) + <i32>(level !== 0);
        continue;
      }
      const left = leftOf(entryAt(order, position));
      const above = aboveOf(entryAt(order, position));
      const neighbours = <i32>(left !== 0) + <i32>(above !== 0);
      if (position < end - 1 || mask !== 1 << (groupSize - 1)) {
        bits += inline.always(countBin(contexts + SIGNIFICANCE + neighbours, <i32>(level !== 0)));
        binsLeft--;
      }
      if (level === 0) continue;
      const code = areDifferences ? abs(level) : codeOf(abs(level), max(abs(left), abs(above)));
      const above1Context = areDifferences ? DIFFERENCE_ABOVE_1 : ABOVE_1 + neighbours;
      bits += inline.always(countBin(signContexts + inline.always(signLeaning(left, above)), <i32>(level < 0)));
      bits += inline.always(countBin(contexts + above1Context, <i32>(code > 1)));
      binsLeft -= 2;
      if (code === 1) continue;
      bits += inline.always(countBin(contexts + PARITY, code & 1));
      binsLeft--;
      store<i32>(largeCount++ << 2, code, LARGE_CODES);
    }
    for (let i = 0; i < largeCount; i++) {
      let pairs = (load<i32>(i << 2, LARGE_CODES) - 2) >> 1;
      const flags = binsLeft < 4 ? 0 : 4;
      for (let flag = 0; flag < flags && pairs >= 0; flag++, pairs--) {
        bits += inline.always(countBin(contexts + ABOVE_3 + flag, <i32>(pairs > 0)));
        binsLeft--;
      }
      if (pairs >= 0) bypassBits += remainderBits(pairs, RICE);
    }
  }
  return bits + <f64>bypassBits;
}
