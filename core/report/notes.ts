// The sentences under the verdict table: all that a reader must know before trusting its figures.
import { describeMissing } from '../experiment/plan/known-sequences.js';
import { ANCHOR, type Comparison, METRIC_LABELS, METRICS, type Metric, type Summary } from '../experiment/summary.js';
import { MIN_INPUTS_FOR_VERDICT } from '../metrics/verdict.js';
import { bdRateText } from './numbers.js';

export function comparisonName({ variant, against }: Comparison): string {
  return against === ANCHOR ? variant : `${variant} against ${against}`;
}

export function listSome(names: Iterable<string>, most = 4): string {
  const all = [...names];
  return all.length > most ? `${all.slice(0, most).join(', ')} and ${all.length - most} more` : all.join(', ');
}

/** Collects the subjects of which the same thing is said. */
function group<T>(entries: Iterable<readonly [string, T]>): Map<string, Set<T>> {
  const groups = new Map<string, Set<T>>();
  for (const [key, subject] of entries) groups.set(key, (groups.get(key) ?? new Set<T>()).add(subject));
  return groups;
}

/** What is to be said of one input's figures, by the metrics that it holds for. */
export function inputRemarks({ metrics }: Comparison['inputs'][number]): string[] {
  const said = METRICS.flatMap((metric) => {
    const { reason, warnings = [] } = metrics[metric] ?? {};
    return (reason ? [`left out: ${reason}`] : warnings).map((text) => [text, METRIC_LABELS[metric]] as const);
  });
  return [...group(said)].map(([text, labels]) => `${[...labels].join('/')} ${text}`);
}

interface Trouble {
  readonly row: string;
  readonly input: string;
  readonly metric: Metric;
}

/** Reasons and warnings by their kind, without the numbers; the tables by input have those. */
function* troubles(comparisons: readonly Comparison[]): Generator<readonly [string, Trouble]> {
  for (const comparison of comparisons) {
    for (const { input, metrics } of comparison.inputs) {
      for (const metric of METRICS) {
        const { reason, warnings = [] } = metrics[metric] ?? {};
        const kinds = reason ? [`left out, as ${reason.replace(/ at QP .*|: .*/, '')}`] : warnings;
        for (const kind of kinds) {
          yield [reason ? kind : kind.replace(/: .*/, ''), { row: comparisonName(comparison), input, metric }];
        }
      }
    }
  }
}

function places(found: readonly Trouble[]): string {
  const labels = METRICS.filter((key) => found.some(({ metric }) => metric === key)).map((key) => METRIC_LABELS[key]);
  return `${listSome(new Set(found.map(({ input }) => input)))} (${labels.join('/')})`;
}

/** The reasons for which an input is missing from every mean of a row. */
const HOLE = / failed at QP | has no points for this input$/;

/** The means that lack inputs for want of a measurement, which no other note accounts for. */
function unmeasured({ overall, inputs }: Comparison, grey: ReadonlySet<string>): string[] {
  const whole = inputs.filter(({ metrics }) => !HOLE.test(metrics.psnr_y?.reason ?? ''));
  const without = (label: string, why: string, lacks: (row: (typeof inputs)[number]) => boolean) => {
    const names = whole.filter(lacks).map(({ input }) => input);
    return names.length > 0 ? [[`without ${listSome(names)}: ${why}.`, label] as const] : [];
  };
  const qualities = METRICS.filter((metric) => overall.metrics[metric]).flatMap((metric) =>
    metric.includes('ssim')
      ? without(METRIC_LABELS[metric], 'too small, or not given', ({ metrics }) => !metrics[metric])
      : without(METRIC_LABELS[metric], 'not given', ({ input, metrics }) => !metrics[metric] && !grey.has(input)),
  );
  const times = (['encode', 'decode'] as const)
    .filter((step) => overall[`${step}Time`])
    .flatMap((step) => without(step, 'too short for the clock, or not given', (row) => row[`${step}Time`] === null));
  return [...group([...qualities, ...times])].map(([text, labels]) => `${[...labels].join('/')} is ${text}`);
}

/** What weakens the luma means of one comparison: an input that is listed twice, or one that outweighs the rest. */
function weaknesses({ overall, classes }: Comparison): string[] {
  const { repeats = [] } = overall.metrics.psnr_y ?? {};
  const repeated = new Set([repeats, ...classes.map(({ metrics }) => metrics.psnr_y?.repeats ?? [])].flat());
  const carried = [{ ...overall, class: undefined }, ...classes].flatMap(({ metrics, class: name }) => {
    const { input, others } = metrics.psnr_y?.carriedBy ?? {};
    const mean = name === undefined ? 'the mean' : `the mean of class ${name}`;
    return input === undefined ? [] : `${input} carries ${mean}; without it, Y is ${bdRateText(others)}.`;
  });
  if (repeated.size === 0) return carried;
  return [`${listSome(repeated)}: not counted, as an earlier input has the same samples.`, ...carried];
}

/** Past this many notes of one kind, a single one stands for them all. */
const MAX_NOTES_OF_A_KIND = 3;

export function verdictNotes({ comparisons, inputs, preset }: Summary): string[] {
  const subjects = (names: Set<string>) =>
    names.size > 1 && names.size === comparisons.length ? 'All rows' : listSome(names);
  const notes = [...group(troubles(comparisons))].flatMap(([kind, found]) => {
    const byRow = group([...found].map((trouble) => [trouble.row, trouble] as const));
    const byPlaces = group([...byRow].map(([row, own]) => [places([...own]), row] as const));
    if (byPlaces.size <= MAX_NOTES_OF_A_KIND) {
      return [...byPlaces].map(([where, rows]) => `${subjects(rows)}: ${where}: ${kind}.`);
    }
    return `${subjects(new Set(byRow.keys()))}: some of ${places([...found])}: ${kind}. The tables by input say which.`;
  });
  const unchanged = new Set(comparisons.filter(({ identical }) => identical).map(comparisonName));
  if (unchanged.size > 0) notes.push(`${subjects(unchanged)}: the same bits and quality at every point.`);
  const caveats = comparisons.flatMap((one) =>
    one.timeCaveat ? [[one.timeCaveat, comparisonName(one)] as const] : [],
  );
  for (const [caveat, names] of group(caveats)) notes.push(`† ${subjects(names)}: ${caveat}`);

  const grey = inputs.filter(({ format }) => format.chroma === '400').map(({ name }) => name);
  if (grey.length > 0 && grey.length < inputs.length)
    notes.push(`U, V and YUV are without the grey ${listSome(grey)}.`);
  const gaps = comparisons.flatMap((one) =>
    unmeasured(one, new Set(grey)).map((text) => [text, comparisonName(one)] as const),
  );
  for (const [text, names] of group(gaps)) notes.push(`${subjects(names)}: ${text}`);
  const weak = comparisons.flatMap((one) => weaknesses(one).map((text) => [text, comparisonName(one)] as const));
  for (const [text, names] of group(weak)) notes.push(`${subjects(names)}: ${text}`);
  const isJudged = comparisons.some(({ overall }) => overall.metrics.psnr_y?.verdict !== 'not distinguishable');
  if (inputs.length < MIN_INPUTS_FOR_VERDICT && !isJudged)
    notes.push(`A verdict needs at least ${MIN_INPUTS_FOR_VERDICT} inputs.`);
  return preset ? [...notes, ...describeMissing(preset)] : notes;
}
