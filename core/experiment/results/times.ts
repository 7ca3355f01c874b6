// Time ratios, and whether they can be believed.
import type { JobResult } from '../jobs/job.js';
import type { Seconds, TimeRatio, VariantSummary } from '../summary.js';
import type { Curve } from './curves.js';

const geometricMean = (values: readonly number[]) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Imported times are from another machine, so they compare only with others from the same file. */
export function haveComparableTimes(a: VariantSummary, b: VariantSummary): boolean {
  if (a.kind === 'imported' && b.kind === 'imported') return a.hash === b.hash;
  return a.kind !== 'imported' && b.kind !== 'imported';
}

/** A curve's typical time, or null if it has a hole or a time too short for the clock. */
function curveTime({ points, failures }: Curve, step: 'encode' | 'decode'): Seconds | null {
  const medians = points.map((point) => point[step]?.median ?? 0);
  if (failures.length > 0 || points.length === 0 || !medians.every((median) => median > 0)) return null;
  const median = geometricMean(medians);
  const ranges = points.map((point) => point[step]?.range ?? [0, 0]);
  if (!ranges.every(([low]) => low > 0)) return { median };
  return { median, range: [geometricMean(ranges.map(([low]) => low)), geometricMean(ranges.map(([, high]) => high))] };
}

export function timeRatio(reference: Curve, test: Curve, step: 'encode' | 'decode'): TimeRatio | null {
  const [below, above] = [curveTime(reference, step), curveTime(test, step)];
  if (!below || !above) return null;
  const ratio = above.median / below.median;
  if (!below.range || !above.range) return { ratio };
  return { ratio, range: [above.range[0] / below.range[1], above.range[1] / below.range[0]] };
}

export function meanRatio(all: readonly (TimeRatio | null)[]): TimeRatio | null {
  const ratios = all.filter((ratio) => ratio !== null);
  if (ratios.length === 0) return null;
  const ratio = geometricMean(ratios.map((one) => one.ratio));
  const ranges = ratios.flatMap(({ range }) => (range ? [range] : []));
  if (ranges.length < ratios.length) return { ratio };
  return { ratio, range: [geometricMean(ranges.map(([low]) => low)), geometricMean(ranges.map(([, high]) => high))] };
}

/** Whether each job has the same `trait` as its counterpart or, where the jobs do not pair up, as all others. */
function agree(reference: Curve, test: Curve, trait: (result: JobResult) => string): boolean {
  const [a, b] = [reference.results.map(trait), test.results.map(trait)];
  return a.length === b.length ? a.every((value, i) => value === b[i]) : new Set([...a, ...b]).size === 1;
}

/** What must be said beside the time ratios of one comparison. `pairs` has the two curves of each input. */
export function timeCaveat(
  reference: VariantSummary,
  test: VariantSummary,
  pairs: readonly (readonly [Curve, Curve])[],
): string | undefined {
  if (!haveComparableTimes(reference, test)) return 'Imported times are not set against times measured elsewhere.';
  if (test.kind === 'imported') return `Times are as given in ${test.csv}.`;
  const whole = pairs.filter((pair) => pair.every(({ failures }) => failures.length === 0));
  const differing = (trait: (result: JobResult) => string) => {
    const count = whole.filter(([a, b]) => !agree(a, b, trait)).length;
    return count > 0 && `For ${count} of ${whole.length} inputs`;
  };
  const sentences: string[] = [];
  const machines = differing(({ machine }) => `${machine.host} ${machine.cpu}`);
  const runs = differing(({ run }) => run);
  if (machines) sentences.push(`${machines}, the two sides were timed on different machines.`);
  else if (runs) sentences.push(`${runs}, the two sides were timed in different runs; --fresh times them together.`);
  if (String(reference.qps) !== String(test.qps)) sentences.push('The two sides were timed at different QPs.');
  if (reference.kind === 'outside' || test.kind === 'outside') {
    const wallClock = whole.some((pair) => pair.some(({ results }) => results.some((result) => result.wallClock)));
    const clock = wallClock ? 'wall-clock time' : 'CPU time, to 10 ms,';
    sentences.push(`An outside program's time is the ${clock} of its whole process.`);
  }
  return sentences.join(' ') || undefined;
}
