// JVET's table: a row for each class, then the overall mean, then the classes that stay out of it.
import { describeMissing } from '../experiment/plan/known-sequences.js';
import { ANCHOR, type Comparison, METRIC_LABELS, type Means, type Summary } from '../experiment/summary.js';
import { isOfFirstRelease } from '../legacy/first-results.js';
import { listSome } from './notes.js';
import { bdRateText, timeText } from './numbers.js';
import { buildTable, type Column, type Table } from './table.js';

export const PLANES = ['psnr_y', 'psnr_u', 'psnr_v'] as const;

export interface ClassRow {
  readonly label: string;
  readonly means: Means;
}

const classesApart = ({ inputs }: Summary) => new Set(inputs.flatMap((one) => (one.outsideOverall && one.class) || []));

export function classRows(summary: Summary, { overall, classes }: Comparison): ClassRow[] {
  const apart = classesApart(summary);
  const rows = (areApart: boolean) =>
    classes
      .filter((means) => apart.has(means.class) === areApart)
      .map((means) => ({ label: /^class\b/i.test(means.class) ? means.class : `Class ${means.class}`, means }));
  return [...rows(false), { label: 'Overall', means: overall }, ...rows(true)];
}

/** The table goes into papers by itself, so it carries all that would change its reading. */
function classNotes(summary: Summary, { overall, classes, timeCaveat }: Comparison): string[] {
  const apart = [...classesApart(summary)];
  const gaps = PLANES.flatMap((metric) => {
    const names = new Set([overall, ...classes].flatMap(({ metrics }) => metrics[metric]?.leftOut ?? []));
    return names.size > 0 ? `${METRIC_LABELS[metric]} is without ${listSome(names)}, for want of a BD-rate.` : [];
  });
  return [
    ...(apart.length > 0 ? [`Overall is the mean over the inputs outside class ${apart.join(' and ')}.`] : []),
    ...gaps,
    ...(summary.preset ? describeMissing(summary.preset) : []),
    ...(timeCaveat ? [`† ${timeCaveat}`] : []),
  ];
}

export function classTable(summary: Summary, comparison: Comparison): Table {
  const { variant, against, timeCaveat } = comparison;
  const time = (header: string, step: 'encodeTime' | 'decodeTime'): Column<ClassRow> => ({
    header,
    numeric: true,
    cell: ({ means }) => timeText(means[step] && { ratio: means[step].ratio }) + (timeCaveat ? '†' : ''),
  });
  const columns: Column<ClassRow>[] = [
    { header: 'class', cell: ({ label }) => label },
    ...PLANES.map((metric) => ({
      header: METRIC_LABELS[metric],
      numeric: true,
      cell: ({ means }: ClassRow) => bdRateText(means.metrics[metric]?.bdRate),
    })),
    time('EncT', 'encodeTime'),
    time('DecT', 'decodeTime'),
  ];
  const title = `${variant} against ${against === ANCHOR ? 'the anchor' : against}, by class`;
  return buildTable(title, columns, classRows(summary, comparison), classNotes(summary, comparison));
}

/** One for each comparison, if the experiment has classes or a preset. */
export function classTables(summary: Summary): Table[] {
  const hasClasses = summary.preset !== undefined || summary.inputs.some((input) => input.class !== undefined);
  return hasClasses && !isOfFirstRelease(summary)
    ? summary.comparisons.map((comparison) => classTable(summary, comparison))
    : [];
}
