/**
 * How a context estimates the probability of its next bin. A context's state is one whole number of up to 31 bits.
 * The arithmetic coder and the search see only its estimate: 2 × certainty + the likelier bin, where certainty is a
 * class of the plugin's choosing, from 0 to 127.
 */
export interface Entropy {
  /**
   * The state at the start of a slice. `probability` is that of a 1, in 32768ths. `rate` is the context's own hint for
   * its speed of learning, as H.266's shiftIdx, if it has one.
   */
  start(probability: number, rate: number | undefined): number;

  /** The state after a bin. */
  next(state: number, bin: number): number;

  /** Left out, the state is its own estimate. The codec then turns `next` into a table, which is the fastest way. */
  estimate?(state: number): number;

  /**
   * The part of the coder's range that the less likely bin gets: at least 2, and at most half. It is asked once for
   * each range from 256 to 480 in steps of 32, and the answer holds up to the next step. Costs follow from it.
   */
  unlikelyRange(certainty: number, range: number): number;

  /**
   * A faster way through a list of bins, for a kernel. It does what `next` and `estimate` do, bin by bin, and returns
   * the bits that they cost. All but `count` are addresses. A bin is 16 bits, 2 × context + value; a context has a
   * 32-bit state and an 8-bit estimate.
   */
  countBins?(bins: number, count: number, states: number, estimates: number): number;
}
