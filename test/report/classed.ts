import { result, summaryOf } from '../experiment/measured.js';

const RATES = { 'D/1': 1.5, 'B/1': 0.9, 'B/2': 0.8, 'C/1': 0.97 };
const SECONDS = { 'D/1': 9, 'B/1': 1, 'B/2': 4, 'C/1': 0.25 };

/** One variant on three classes, of which D stays out of the overall mean: that is −11% in 100% of the time. */
export function classedSummary(variant: string) {
  const names = Object.keys(RATES);
  const inputs = summaryOf(names, {}).inputs.map((input) => ({ ...input, outsideOverall: input.class === 'D' }));
  const measure = (input, qp) => result(qp, { rate: RATES[input], seconds: SECONDS[input] });
  return summaryOf(names, { [variant]: measure }, { inputs });
}
