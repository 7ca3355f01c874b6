// The straight line through four pairs of luma and chroma, H.266 8.4.5.2.14.

/** By the four bits after a number's leading one: the four leading bits of its reciprocal. */
const RECIPROCALS = [8, 15, 14, 13, 13, 12, 12, 11, 11, 10, 10, 9, 9, 9, 9, 8];

function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

/** chroma = ((luma × slope) >> shift) + offset. */
export class LinearModel {
  slope = 0;
  shift = 0;
  offset = 0;
  private count = 0;
  private readonly luma = new Int32Array(4);
  private readonly chroma = new Int32Array(4);

  add(luma: number, chroma: number): void {
    this.luma[this.count] = luma;
    this.chroma[this.count++] = chroma;
  }

  /** Joins the mean of the two darker pairs to that of the two lighter, and forgets them. There may be 0, 2 or 4. */
  fit(midGrey: number): void {
    const { luma, chroma, count } = this;
    this.count = 0;
    if (count === 0) this.join(0, midGrey, 0, midGrey);
    else if (count === 2) {
      const dark = luma[1] > luma[0] ? 0 : 1;
      this.join(luma[dark], chroma[dark], luma[1 - dark], chroma[1 - dark]);
    } else {
      // Pairs 0 and 2 form one group, 1 and 3 the other. The order of these comparisons settles ties.
      let darkest = luma[0] > luma[2] ? 2 : 0;
      let lightest = luma[1] > luma[3] ? 1 : 3;
      if (luma[darkest] > luma[lightest]) [darkest, lightest] = [lightest ^ 2, darkest ^ 2];
      const isCrossed = luma[darkest ^ 2] > luma[lightest ^ 2];
      const dark = (isCrossed ? lightest : darkest) ^ 2;
      const light = (isCrossed ? darkest : lightest) ^ 2;
      this.join(
        (luma[darkest] + luma[dark] + 1) >> 1,
        (chroma[darkest] + chroma[dark] + 1) >> 1,
        (luma[lightest] + luma[light] + 1) >> 1,
        (chroma[lightest] + chroma[light] + 1) >> 1,
      );
    }
  }

  private join(darkLuma: number, darkChroma: number, lightLuma: number, lightChroma: number): void {
    const run = lightLuma - darkLuma;
    const rise = lightChroma - darkChroma;
    this.slope = 0;
    this.shift = 0;
    if (run > 0) {
      const exponent = bitLength(run) - 1;
      const fraction = ((run << 4) >> exponent) & 15;
      const riseBits = bitLength(Math.abs(rise));
      const slope = (rise * RECIPROCALS[fraction] + ((1 << riseBits) >> 1)) >> riseBits;
      const shift = 3 + exponent + (fraction > 0 ? 1 : 0) - riseBits;
      this.slope = shift < 1 ? 15 * Math.sign(slope) : slope;
      this.shift = Math.max(shift, 1);
    }
    this.offset = darkChroma - ((this.slope * darkLuma) >> this.shift);
  }
}
