/** A prime, so that it falls in step with no pattern of the search. */
const AUDIT_PERIOD = 31;

/** Picks the calls to examine: each in a situation that is new, and otherwise one now and then, for other content. */
export class Sampler {
  private readonly seen = new Map<unknown, Set<number>>();
  private passedOver = 0;

  constructor(private readonly period = AUDIT_PERIOD) {}

  isDue(what: unknown, situation: number): boolean {
    const seen = this.seen.get(what) ?? new Set();
    if (seen.has(situation)) return ++this.passedOver % this.period === 0;
    this.seen.set(what, seen.add(situation));
    return true;
  }
}
