// `summary.xlsx`. Figures are numbers at full precision, and names are text cells, which no spreadsheet runs.
import writeExcelFile, { type Cell, type Row } from 'write-excel-file/node';
import { METRIC_LABELS, type Summary } from '../experiment/summary.js';
import { classRows, classTable, PLANES } from './class-table.js';
import { pointRows } from './csv.js';
import { inputRemarks, verdictNotes } from './notes.js';
import { meanVerdictText } from './numbers.js';
import { oneLine } from './table.js';
import { shownMetrics } from './tables.js';

/** A workbook is built in memory. The CSV files have everything. */
const MAX_ROWS = 20_000;

/** In a workbook `_x0041_` stands for A, unless its underscore is itself written that way. */
function text(value: string | undefined, fontWeight?: 'bold'): Cell {
  if (!value) return null;
  return { type: String, value: oneLine(value).replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'), format: '@', fontWeight };
}

const number = (value: number | null | undefined, format?: string): Cell =>
  value == null ? null : Number.isFinite(value) ? { type: Number, value, format } : text('inf');
const bdRate = (percent: number | null | undefined) =>
  number(percent == null ? null : percent / 100, '+0.00%;-0.00%;0.00%');
const time = (ratio: number | null | undefined) => number(ratio, '0%');
const headings = (names: readonly string[]): Row => names.map((name) => text(name, 'bold'));

function* byClass(summary: Summary): Generator<Row> {
  for (const comparison of summary.comparisons) {
    const { title, header, notes } = classTable(summary, comparison);
    yield headings([title]);
    yield headings(header);
    for (const { label, means } of classRows(summary, comparison)) {
      const rates = PLANES.map((metric) => bdRate(means.metrics[metric]?.bdRate));
      yield [text(label), ...rates, time(means.encodeTime?.ratio), time(means.decodeTime?.ratio)];
    }
    yield* [...notes, ''].map((note) => [text(note)]);
  }
}

function* verdicts(summary: Summary): Generator<Row> {
  const metrics = shownMetrics(summary);
  const labels = metrics.map((metric) => METRIC_LABELS[metric]);
  yield headings([
    'variant',
    'against',
    ...labels,
    'helps',
    'of inputs',
    'Y, 95% from',
    'to',
    'verdict',
    'EncT',
    'DecT',
  ]);
  for (const { variant, against, overall } of summary.comparisons) {
    const luma = overall.metrics.psnr_y;
    yield [
      ...[text(variant), text(against), ...metrics.map((metric) => bdRate(overall.metrics[metric]?.bdRate))],
      ...[number(luma?.helps), number(luma?.inputs), bdRate(luma?.interval?.[0]), bdRate(luma?.interval?.[1])],
      ...[text(meanVerdictText(luma)), time(overall.encodeTime?.ratio), time(overall.decodeTime?.ratio)],
    ];
  }
  yield* ['', ...verdictNotes(summary)].map((note) => [text(note)]);
}

function* byInput(summary: Summary): Generator<Row> {
  const metrics = shownMetrics(summary);
  const labels = metrics.map((metric) => METRIC_LABELS[metric]);
  yield headings(['variant', 'against', 'class', 'input', ...labels, 'EncT', 'DecT', 'remarks']);
  for (const { variant, against, inputs } of summary.comparisons) {
    for (const [index, row] of inputs.entries()) {
      const names = [variant, against, summary.inputs[index].class, row.input].map((name) => text(name));
      const rates = metrics.map((metric) => bdRate(row.metrics[metric]?.bdRate));
      yield [...names, ...rates, time(row.encodeTime), time(row.decodeTime), text(inputRemarks(row).join('; '))];
    }
  }
}

function* points(summary: Summary): Generator<Row> {
  for (const cells of pointRows(summary))
    yield cells.map((cell) => (typeof cell === 'string' ? text(cell) : number(cell)));
}

/** `names` is how many columns, from the left, hold names. */
function sheet(name: string, rows: Iterable<Row>, names: number) {
  const data: Row[] = [];
  for (const row of rows) {
    if (data.length === MAX_ROWS) {
      data.push([text('The rest is left out here. See summary.csv, points.csv and summary.md.', 'bold')]);
      break;
    }
    data.push(row);
  }
  const width = data.reduce((widest, { length }) => Math.max(widest, length), 0);
  return { sheet: name, data, columns: Array.from({ length: width }, (_, i) => ({ width: i < names ? 22 : 14 })) };
}

export function workbook(summary: Summary): Promise<Buffer> {
  const compared = [
    sheet('By class', byClass(summary), 1),
    sheet('Verdict', verdicts(summary), 2),
    sheet('By input', byInput(summary), 4),
  ];
  return writeExcelFile([
    ...(summary.comparisons.length > 0 ? compared : []),
    sheet('Points', points(summary), 2),
  ]).toBuffer();
}
