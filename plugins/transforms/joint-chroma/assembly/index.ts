// Residuals are 16-bit, and their counts multiples of 8. `sign` is 1 or −1, and `shift` 0 or 1.
export { staticEnd, staticStart } from 'intralab/core/kernels/public';

function signed(values: v128, sign: i32): v128 {
  return sign < 0 ? i16x8.sub_sat_s(i16x8.splat(0), values) : values;
}

/** Leaves in `carrier` the one residual from which `derive` comes nearest to both, and zeros in `other`. */
export function join(carrier: usize, other: usize, count: i32, sign: i32, shift: i32): void {
  // A half or a fifth, in 32768ths. The half is a little short, so that ties round towards zero.
  const share = i16x8.splat(shift === 0 ? 16383 : 6554);
  for (const end = carrier + (count << 1); carrier < end; carrier += 16, other += 16) {
    let sum = v128.load(carrier);
    if (shift > 0) sum = i16x8.add_sat_s(sum, sum);
    sum = i16x8.add_sat_s(sum, signed(v128.load(other), sign));
    if (shift > 0) sum = i16x8.add_sat_s(sum, sum);
    v128.store(carrier, i16x8.q15mulr_sat_s(sum, share));
    v128.store(other, i16x8.splat(0));
  }
}

export function derive(carrier: usize, other: usize, count: i32, sign: i32, shift: i32): void {
  for (const end = carrier + (count << 1); carrier < end; carrier += 16, other += 16) {
    v128.store(other, i16x8.shr_s(signed(v128.load(carrier), sign), shift));
  }
}
