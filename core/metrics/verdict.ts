/** The mean of the inputs' BD-rates, and how far it can be trusted to hold for other inputs like them. */

export type Verdict = 'gain' | 'loss' | 'not distinguishable';

/** With fewer inputs, mere chance gives them all the same sign at least one time in four. */
export const MIN_INPUTS_FOR_VERDICT = 4;

/** What prints as 0.00. Merely reordering a stream's bins moves its length by this much. */
const NEGLIGIBLE = 0.005;

export interface InputRate {
  readonly input: string;
  /** In percent. */
  readonly bdRate: number;
}

export interface Judgement {
  /** The arithmetic mean; null without inputs. */
  readonly bdRate: number | null;
  /** The 95% interval; null for fewer than two inputs. */
  readonly interval: readonly [number, number] | null;
  readonly verdict: Verdict;
  /** How many inputs gain. */
  readonly helps: number;
  /** The one input that most of the mean is due to, and the mean of the others. */
  readonly carriedBy?: { readonly input: string; readonly others: number };
}

const average = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function judge(rates: readonly InputRate[]): Judgement {
  const values = rates.map(({ bdRate }) => bdRate);
  const interval = values.length > 1 ? studentInterval(values) : null;
  const carriedBy = carrier(rates);
  return {
    bdRate: values.length > 0 ? average(values) : null,
    interval,
    verdict: interval && values.length >= MIN_INPUTS_FOR_VERDICT && !carriedBy ? side(interval) : 'not distinguishable',
    helps: values.filter((value) => value <= -NEGLIGIBLE).length,
    ...(carriedBy && { carriedBy }),
  };
}

/** The verdict as tables print it, which tells too little data from too small an effect. */
export function verdictText(verdict: Verdict, inputs: number): string {
  return inputs < MIN_INPUTS_FOR_VERDICT ? 'too few inputs' : verdict;
}

/** Student's t on the logarithms of the rate ratios, laid around the mean. No bound can pass −100%. */
function studentInterval(values: readonly number[]): [number, number] {
  const logs = values.map((value) => Math.log1p(value / 100));
  const centre = average(logs);
  const standardError = Math.sqrt(average(logs.map((log) => (log - centre) ** 2)) / (logs.length - 1));
  const reach = studentQuantile(logs.length - 1) * standardError;
  const mean = Math.log1p(average(values) / 100);
  return [100 * Math.expm1(mean - reach), 100 * Math.expm1(mean + reach)];
}

function side([low, high]: readonly [number, number]): Verdict {
  if (high <= -NEGLIGIBLE) return 'gain';
  return low >= NEGLIGIBLE ? 'loss' : 'not distinguishable';
}

/** An input carries the mean if its figure is over twice any other, and the others do not reach half of the mean. */
function carrier(rates: readonly InputRate[]): Judgement['carriedBy'] {
  const [largest, ...rest] = rates.toSorted((a, b) => Math.abs(b.bdRate) - Math.abs(a.bdRate));
  if (rest.length === 0 || Math.abs(largest.bdRate) <= 2 * Math.abs(rest[0].bdRate)) return undefined;
  const [mean, others] = [rates, rest].map((some) => average(some.map(({ bdRate }) => bdRate)));
  return Math.abs(mean) >= NEGLIGIBLE && others / mean < 0.5 ? { input: largest.input, others } : undefined;
}

/** Student's t at 97.5%: tabulated for few degrees of freedom, then the Cornish–Fisher series (within 0.1%). */
function studentQuantile(degrees: number): number {
  const tabulated = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706][degrees - 1];
  return tabulated ?? 1.959964 + 2.37227 / degrees + 2.8225 / degrees ** 2 + 2.55585 / degrees ** 3;
}
