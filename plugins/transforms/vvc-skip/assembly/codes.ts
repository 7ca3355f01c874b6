// What the code of one level takes.
import { binCost } from 'intralab/core/kernels/public';
import { remainderBits } from '../../../shared/vvc-levels/assembly/bins';
import { ABOVE_3, PARITY, RICE } from './records';

/** The bits of a code above 0, after its significance and its sign. */
export function codeBits(code: i32, contexts: usize, above1Context: i32): f64 {
  let bits = binCost(contexts + above1Context, <i32>(code > 1));
  if (code === 1) return bits;
  bits += binCost(contexts + PARITY, code & 1);
  const pairs = (code - 2) >> 1;
  for (let flag = 0; flag <= min(pairs, 3); flag++) bits += binCost(contexts + ABOVE_3 + flag, <i32>(pairs > flag));
  return pairs < 4 ? bits : bits + remainderBits(pairs - 4, RICE);
}

/** The context-coded bins of such a code, with its sign. */
export function codeBins(code: i32): i32 {
  return code === 1 ? 2 : 3 + min(code >> 1, 4);
}
