// `points.csv` and `summary.csv`. A value that does not apply is an empty cell.
import {
  type InputSummary,
  METRICS,
  type Means,
  type Metric,
  type Point,
  type Summary,
} from '../experiment/summary.js';

type Cell = string | number | null | undefined;

/** Text that begins like a formula, which a spreadsheet would run, or like a comment gets the apostrophe of text. */
export function csvCell(value: Cell): string {
  if (typeof value === 'number')
    return value === Infinity ? 'inf' : String(Number.isInteger(value) ? value : Math.round(value * 1e8) / 1e8);
  if (!value) return '';
  const text = value.replace(/^(?=\s*[=+\-@#]|[\t\r])/, "'");
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (cells: readonly Cell[]) => `${cells.map(csvCell).join(',')}\n`;

type PointColumn = readonly [name: string, cell: (point: Point, input: InputSummary) => Cell];

const quality = (metric: Metric): PointColumn => [
  metric,
  (point) => (point.quality[metric] === null ? Infinity : point.quality[metric]),
];

/** Scripts may read these by position, so later columns go after them. */
const FIRST_COLUMNS: readonly PointColumn[] = [
  ['variant', ({ variant }) => variant],
  ['input', ({ input }) => input],
  ['qp', ({ qp }) => qp],
  ['bits', ({ bits }) => bits],
  ...(['psnr_y', 'psnr_u', 'psnr_v'] as const).map(quality),
  ['encode_seconds', ({ encode }) => encode?.median],
  ['decode_seconds', ({ decode }) => decode?.median],
  ...(['psnr_yuv', 'ssim', 'ms_ssim'] as const).map(quality),
  ['frames', (_, { frames }) => frames],
];

const LATER_COLUMNS: readonly PointColumn[] = [
  ...(['psnr_rgb', 'ms_ssim_rgb'] as const).map(quality),
  ['bpp', ({ bpp }) => bpp],
  ['kbps', ({ kbps }) => kbps],
  ['width', (_, { format }) => format.width],
  ['height', (_, { format }) => format.height],
  ['bit_depth', (_, { format }) => format.bitDepth],
  ['chroma', (_, { format }) => format.chroma],
];

/** The headings, then each point. Results from before the later columns keep the file that they had. */
export function* pointRows({ points, inputs }: Summary): Generator<Cell[]> {
  const byName = new Map(inputs.map((input) => [input.name, input]));
  const columns = points.some(({ bpp }) => bpp === undefined) ? FIRST_COLUMNS : [...FIRST_COLUMNS, ...LATER_COLUMNS];
  yield columns.map(([name]) => name);
  for (const point of points) yield columns.map(([, cell]) => cell(point, byName.get(point.input) as InputSummary));
}

/** Line by line. */
export function* pointsCsv(summary: Summary): Generator<string> {
  for (const cells of pointRows(summary)) yield csvLine(cells);
}

/** One row for each mean: by comparison, class and metric. */
export function summaryCsv({ comparisons }: Summary): string {
  const header =
    'variant,against,class,metric,bd_rate,interval_low,interval_high,verdict,bd_quality,inputs,inputs_left_out,' +
    'encode_time,decode_time,time_caveat,inputs_helped,carried_by\n';
  const lines = comparisons.flatMap(({ variant, against, overall, classes, timeCaveat }) =>
    [overall, ...classes].flatMap((means: Means & { class?: string }) =>
      METRICS.flatMap((metric) => {
        const mean = means.metrics[metric];
        if (!mean) return [];
        const { bdRate, interval, verdict, bdQuality, inputs, leftOut, helps, carriedBy } = mean;
        return csvLine([
          ...[variant, against, means.class, metric],
          ...[bdRate, interval?.[0], interval?.[1], inputs > 0 ? verdict : '', bdQuality, inputs, leftOut.length],
          ...[means.encodeTime?.ratio, means.decodeTime?.ratio, timeCaveat, helps, carriedBy?.input],
        ]);
      }),
    ),
  );
  return header + lines.join('');
}
