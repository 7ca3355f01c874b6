// The tables of a summary, in a form that the terminal, Markdown and LaTeX all render.
import {
  ANCHOR,
  type Comparison,
  METRIC_LABELS,
  METRICS,
  type Means,
  type Metric,
  type Summary,
  type TimeRatio,
} from '../experiment/summary.js';
import { leadingTools } from './leading-tools.js';
import { comparisonName, inputRemarks, verdictNotes } from './notes.js';
import {
  bdQualityText,
  bdRateText,
  helpsText,
  intervalText,
  meanVerdictText,
  NO_FIGURE,
  shareText,
  timeText,
} from './numbers.js';
import { buildTable, type Column, type Table } from './table.js';

const when = <T>(condition: boolean, item: T): T[] => (condition ? [item] : []);

export function shownMetrics({ comparisons }: Summary): Metric[] {
  return METRICS.filter((metric) => comparisons.some(({ overall }) => overall.metrics[metric]));
}

function metricColumns<Row>(summary: Summary, rate: (row: Row, metric: Metric) => number | null | undefined) {
  return shownMetrics(summary).map(
    (metric): Column<Row> => ({
      header: METRIC_LABELS[metric],
      numeric: true,
      cell: (row) => bdRateText(rate(row, metric)),
    }),
  );
}

function verdictTable(summary: Summary): Table {
  const { comparisons, inputs } = summary;
  type Row = { comparison: Comparison; means: Means; class: string; size: number };
  const inOverall = inputs.filter(({ outsideOverall }) => !outsideOverall).length;
  const rows = comparisons.flatMap((comparison): Row[] => [
    { comparison, means: comparison.overall, class: '(all)', size: inOverall },
    ...comparison.classes.map((means) => {
      const size = inputs.filter((input) => input.class === means.class).length;
      return { comparison, means, class: means.class, size };
    }),
  ]);
  const luma = ({ means }: Row) => means.metrics.psnr_y;
  const time = (header: string, of: (means: Means) => TimeRatio | null): Column<Row> => ({
    header,
    numeric: true,
    cell: ({ comparison, means }) => timeText(of(means)) + (comparison.timeCaveat ? '†' : ''),
  });
  const references = new Set(comparisons.map(({ against }) => against));
  const columns: Column<Row>[] = [
    { header: 'variant', cell: ({ comparison }) => comparison.variant },
    ...when<Column<Row>>(references.size > 1, { header: 'against', cell: ({ comparison }) => comparison.against }),
    ...when<Column<Row>>(rows.length > comparisons.length, { header: 'class', cell: (row) => row.class }),
    ...when<Column<Row>>(
      rows.some((row) => luma(row)?.inputs !== row.size),
      { header: 'inputs', numeric: true, cell: (row) => `${luma(row)?.inputs ?? 0} of ${row.size}` },
    ),
    ...metricColumns<Row>(summary, ({ means }, metric) => means.metrics[metric]?.bdRate),
    ...when<Column<Row>>(
      rows.some((row) => luma(row)?.helps !== undefined),
      { header: 'helps', numeric: true, cell: (row) => helpsText(luma(row)) },
    ),
    { header: 'Y, 95% interval', numeric: true, cell: (row) => intervalText(luma(row)?.interval) },
    { header: 'verdict', cell: (row) => meanVerdictText(luma(row)) },
    time('encode', (means) => means.encodeTime),
    time('decode', (means) => means.decodeTime),
  ];
  const [only] = references;
  const against = references.size > 1 ? '' : ` against ${only === ANCHOR ? 'the anchor' : only}`;
  const over = `${inputs.length} input${inputs.length === 1 ? '' : 's'}`;
  const title = `${summary.name}: BD-rate and CPU time${against} (${over}; negative is a gain)`;
  return buildTable(title, columns, rows, verdictNotes(summary));
}

function ablationTable(summary: Summary): Table[] {
  const { ablation, comparisons } = summary;
  if (!ablation) return [];
  const metrics = (['psnr_y', 'psnr_yuv'] as const).filter((metric) => shownMetrics(summary).includes(metric));
  const rate = (variant: string, against: string, metric: Metric) =>
    bdRateText(
      comparisons.find((one) => one.variant === variant && one.against === against)?.overall.metrics[metric]?.bdRate,
    );
  const blank = metrics.map(() => '');
  const partial = metrics.filter((metric) => {
    const joint = comparisons.find(({ variant, against }) => variant === ablation.joint && against === ablation.base);
    const { inputs = 0, leftOut = [] } = joint?.overall.metrics[metric] ?? {};
    return (ablation.totals[metric]?.inputs ?? 0) < inputs + leftOut.length;
  });
  const codecOf = (name: string) => {
    const variant = summary.variants.find((one) => one.name === name);
    return variant?.kind === 'codec' ? JSON.stringify(variant.codec) : name;
  };
  const overridden = ablation.tools.filter(({ without }) => codecOf(without) === codecOf(ablation.joint));
  const table: Table = {
    title: `Ablation: each tool added to ${ablation.base}, and taken out of ${ablation.joint}`,
    header: [
      'tool',
      ...['added alone', 'taken out'].flatMap((how) => metrics.map((one) => `${METRIC_LABELS[one]} ${how}`)),
    ],
    numeric: [false, ...[...metrics, ...metrics].map(() => true)],
    rows: [
      ...ablation.tools.map(({ tool, alone, without }) => [
        tool,
        ...metrics.map((metric) => rate(alone, ablation.base, metric)),
        ...metrics.map((metric) => rate(without, ablation.joint, metric)),
      ]),
      ['(sum)', ...metrics.map((metric) => bdRateText(ablation.totals[metric]?.sum)), ...blank],
      ['(together)', ...metrics.map((metric) => bdRateText(ablation.totals[metric]?.joint)), ...blank],
    ],
    notes: [
      ...when(partial.length > 0, 'The last two rows are over the inputs that have a figure for every tool.'),
      ...overridden.map(
        ({ tool }) => `${ablation.joint} is the same codec without ${tool}, which is overridden or changes nothing.`,
      ),
    ],
  };
  return [table];
}

function pointsTable({ name, points }: Summary): Table {
  const quality = (value: number | null | undefined) => (value === null ? 'inf' : (value?.toFixed(4) ?? NO_FIGURE));
  const metrics = METRICS.filter((metric) => points.some((point) => point.quality[metric] !== undefined));
  type Row = Summary['points'][number];
  const columns: Column<Row>[] = [
    { header: 'variant', cell: ({ variant }) => variant },
    { header: 'input', cell: ({ input }) => input },
    { header: 'QP', numeric: true, cell: ({ qp }) => String(qp) },
    { header: 'bits', numeric: true, cell: ({ bits }) => String(bits) },
    ...metrics.map((key) => ({
      header: METRIC_LABELS[key],
      numeric: true,
      cell: (row: Row) => quality(row.quality[key]),
    })),
    { header: 'encode, s', numeric: true, cell: ({ encode }) => encode?.median.toFixed(3) ?? NO_FIGURE },
  ];
  return buildTable(`${name}: bits and quality (nothing is compared)`, columns, points);
}

/** The tables that answer the experiment's question. */
export function mainTables(summary: Summary): Table[] {
  return summary.comparisons.length === 0 ? [pointsTable(summary)] : [verdictTable(summary), ...ablationTable(summary)];
}

/** With `newOnly`, a variant lists only the tools that its reference lacks. */
export function toolTables(summary: Summary, newOnly: boolean): Table[] {
  const { tools, comparisons } = summary;
  const used = new Set(tools.map(({ variant, tool }) => `${variant}\n${tool}`));
  // Against another encoder, every tool of the anchor would be new.
  const ofVariants = comparisons.filter(
    ({ variant, against }) => variant !== ANCHOR || tools.some((one) => one.variant === against),
  );
  const references = new Map(ofVariants.toReversed().map(({ variant, against }) => [variant, against]));
  const leading = leadingTools(summary);
  const rows = leading.filter(
    ({ variant, tool }) => !newOnly || (references.has(variant) && !used.has(`${references.get(variant)}\n${tool}`)),
  );
  if (rows.length === 0) return [];
  const columns: Column<Summary['tools'][number]>[] = [
    { header: 'variant', cell: ({ variant }) => variant },
    { header: 'tool', cell: ({ tool }) => tool },
    { header: 'luma area', numeric: true, cell: ({ lumaArea }) => shareText(lumaArea) },
    { header: 'chroma area', numeric: true, cell: ({ chromaArea }) => shareText(chromaArea) },
    { header: 'bits', numeric: true, cell: ({ bits }) => shareText(bits) },
  ];
  const title = `Share of the pictures that used each ${newOnly ? 'new ' : ''}tool`;
  const notes = when(!newOnly && leading.length < tools.length, "The report also has the base's other plugins.");
  return [buildTable(title, columns, rows, notes)];
}

export function inputTable(summary: Summary, comparison: Comparison): Table {
  type Row = Comparison['inputs'][number];
  const mark = comparison.timeCaveat ? '†' : '';
  const time = (ratio: number | null) => timeText(ratio === null ? null : { ratio }) + mark;
  const remarks = comparison.inputs.map((row) => inputRemarks(row).join('; '));
  const columns: Column<Row & { remark: string }>[] = [
    { header: 'input', cell: ({ input }) => input },
    ...metricColumns<Row>(summary, (row, metric) => row.metrics[metric]?.bdRate),
    { header: 'BD-PSNR Y', numeric: true, cell: ({ metrics }) => bdQualityText(metrics.psnr_y?.bdQuality) },
    { header: 'encode', numeric: true, cell: ({ encodeTime }) => time(encodeTime) },
    { header: 'decode', numeric: true, cell: ({ decodeTime }) => time(decodeTime) },
    ...when(remarks.some(Boolean), { header: 'remarks', cell: ({ remark }: { remark: string }) => remark }),
  ];
  const { metrics, encodeTime, decodeTime } = comparison.overall;
  const mean = {
    input: '(mean)',
    metrics,
    encodeTime: encodeTime?.ratio ?? null,
    decodeTime: decodeTime?.ratio ?? null,
  };
  const rows = [...comparison.inputs.map((row, i) => ({ ...row, remark: remarks[i] })), { ...mean, remark: '' }];
  return buildTable(
    `${comparisonName(comparison)}, by input`,
    columns,
    rows,
    when(mark !== '', `† ${comparison.timeCaveat}`),
  );
}
