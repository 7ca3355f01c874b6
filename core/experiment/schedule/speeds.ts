import { type Job, type Measurement, megapixels, type Workload } from '../jobs/job.js';

interface Tally {
  seconds: number;
  megapixels: number;
}

const rateOf = (tally: Tally) => tally.seconds / tally.megapixels;

/** How long each variant takes to encode and decode a megapixel, from whatever has been timed. */
export class Speeds {
  /** By variant, then by QP. */
  private readonly tallies = new Map<string, Map<number, Tally>>();
  private readonly overall: Tally = { seconds: 0, megapixels: 0 };

  constructor(private readonly workload: Pick<Workload, 'sources' | 'repeat'>) {}

  /** `size` is in megapixels, for a measurement of only a part of the job. */
  add(
    job: Job,
    { encode, decode }: Pick<Measurement, 'encode' | 'decode'>,
    size = megapixels(this.workload, job),
  ): void {
    const byQp = this.tallies.get(job.variant) ?? new Map<number, Tally>();
    const tally = byQp.get(job.qp) ?? { seconds: 0, megapixels: 0 };
    this.tallies.set(job.variant, byQp.set(job.qp, tally));
    for (const sum of [tally, this.overall]) {
      sum.seconds += encode.median + decode.median;
      sum.megapixels += size;
    }
  }

  has(variant: string, qp?: number): boolean {
    return qp === undefined ? this.tallies.has(variant) : (this.tallies.get(variant)?.has(qp) ?? false);
  }

  /** CPU seconds with all repeats. A variant that has not been timed gets the mean speed of those that have, if any. */
  secondsOf(job: Job): number | undefined {
    if (this.overall.megapixels === 0) return undefined;
    const rate = this.rate(job) ?? rateOf(this.overall);
    return rate * megapixels(this.workload, job) * this.workload.repeat;
  }

  /** Between two QPs that have been timed, the rate is interpolated. Beyond them it is that of the nearest. */
  private rate({ variant, qp }: Job): number | undefined {
    const byQp = this.tallies.get(variant);
    if (!byQp) return undefined;
    const exact = byQp.get(qp);
    if (exact) return rateOf(exact);
    const timed = [...byQp].sort(([a], [b]) => a - b);
    const [lowQp, low] = timed.findLast(([other]) => other < qp) ?? timed[0];
    const [highQp, high] = timed.find(([other]) => other > qp) ?? timed[timed.length - 1];
    const weight = highQp === lowQp ? 0 : (qp - lowQp) / (highQp - lowQp);
    return (1 - weight) * rateOf(low) + weight * rateOf(high);
  }
}
