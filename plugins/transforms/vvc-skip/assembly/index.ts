import { scaleLevels } from '../../../shared/vvc-levels/assembly/scale';
import { entryAt, KNOWN } from './neighbours';
import { ORDER_AREA } from './records';

export { staticEnd, staticStart } from 'intralab/core/kernels/public';
export { price } from './price';
export { quantise } from './quantise';

/** Writes the residual that the levels stand for: (level × factor + half) >> shift, saturated. */
export function scale(residual: usize, levels: usize, order: usize, factor: i32, shift: i32): void {
  const area = load<i32>(order, ORDER_AREA);
  for (let i: usize = 0; i < <usize>(area << 1); i += 16) {
    v128.store(i, inline.always(scaleLevels(v128.load(levels + i), factor, shift)), KNOWN);
  }
  for (let position = 0; position < area; position++) {
    store<i16>(residual + ((<usize>load<u16>(entryAt(order, position))) << 1), load<i16>(position << 1, KNOWN));
  }
}
