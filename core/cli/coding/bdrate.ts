import { InputError } from '../../errors.js';
import { type BdMethod, bdPsnr, bdRate } from '../../metrics/bd-rate.js';
import { readCurvePairs } from '../../metrics/curve-file.js';
import type { CurvePair, FilePoint } from '../../metrics/curve-pairs.js';
import { judge, verdictText } from '../../metrics/verdict.js';
import { bdRateText, NO_FIGURE, signed } from '../../report/numbers.js';
import { printable, printNotices } from './terminal.js';

export interface BdrateFlags {
  readonly method: BdMethod;
  readonly metric?: string;
  readonly rate?: string;
  readonly anchor?: string;
  readonly test?: string;
  readonly json?: boolean;
}

interface Figure {
  readonly input: string;
  readonly bdRate: number | null;
  readonly bdQuality: number | null;
  /** Why `bdRate` is null. */
  readonly reason: string | null;
  readonly warnings: string[];
}

export function compareFiles(paths: readonly string[], flags: BdrateFlags): void {
  const result = comparison(paths, flags);
  printNotices(result.notices);
  console.log(flags.json ? JSON.stringify(result, null, 2) : describe(result).map(printable).join('\n'));
}

/** `paths` are the anchor and the test, one source with both, or the logs of both. */
export function comparison(paths: readonly string[], flags: BdrateFlags) {
  if (paths.length > 2 && !(flags.anchor && flags.test)) {
    throw new InputError(
      'more than two files: put each glob in quotes, or tell the logs apart with --anchor and --test',
    );
  }
  const [anchor, test = anchor] = paths.length > 2 ? [paths] : paths;
  const { pairs, metric, isInDecibels, areMeanCurves, notices } = readCurvePairs(
    { path: anchor, variant: flags.anchor },
    { path: test, variant: flags.test },
    flags,
  );
  if (paths.length === 1 && pairs.every((pair) => JSON.stringify(pair.anchor) === JSON.stringify(pair.test))) {
    throw new InputError(
      `${paths[0]}: this holds one set of points. Give a second, or choose two with --anchor and --test.`,
    );
  }
  const inputs = withoutRepeats(pairs, notices).map((pair) => compareCurves(pair, flags.method));
  const unit = isInDecibels ? 'dB' : null;
  return { ...overall(inputs), method: flags.method, metric, unit, meanCurves: areMeanCurves, inputs, notices };
}

/** Two names with the very same points on both sides are one picture. */
function withoutRepeats(pairs: readonly CurvePair[], notices: string[]): CurvePair[] {
  const names = new Map<string, string>();
  return pairs.filter(({ input, anchor, test }) => {
    const points = JSON.stringify(
      [anchor, test].map((curve) => curve.map(({ rate, quality }) => [rate, quality]).sort()),
    );
    const earlier = names.get(points);
    if (earlier === undefined) names.set(points, input);
    else notices.push(`"${input}" has the very points of "${earlier}", and is not counted again`);
    return earlier === undefined;
  });
}

/** Two curves under one name may happen to look like one. */
function pooled(points: readonly FilePoint[], side: string): string | undefined {
  const seen = new Map<string, FilePoint>();
  for (const point of points) {
    const earlier = point.qp && seen.get(point.qp);
    if (earlier) return `the ${side} has two points at QP ${point.qp} (${earlier.label} and ${point.label})`;
    seen.set(point.qp ?? '', point);
  }
  return undefined;
}

function compareCurves({ input, anchor, test }: CurvePair, method: BdMethod): Figure {
  const lacking = anchor.length === 0 ? 'anchor' : test.length === 0 && 'test';
  const fault = lacking ? `the ${lacking} file lacks this input` : (pooled(anchor, 'anchor') ?? pooled(test, 'test'));
  if (fault) return { input, bdRate: null, bdQuality: null, reason: fault, warnings: [] };
  const { value, reason, warnings } = bdRate(anchor, test, method);
  const bdQuality = value === null ? null : bdPsnr(anchor, test, method).value;
  return { input, bdRate: value, bdQuality, reason: reason ?? null, warnings: warnings.map(({ message }) => message) };
}

function overall(inputs: readonly Figure[]) {
  const counted = inputs.flatMap(({ input, bdRate, bdQuality }) =>
    bdRate === null ? [] : { input, bdRate, bdQuality },
  );
  const { bdRate: mean, interval, verdict, helps, carriedBy } = judge(counted);
  const qualities = counted.flatMap((figure) => figure.bdQuality ?? []);
  const isSingle = inputs.length === 1;
  const remarks = ({ input, reason, warnings }: Figure) =>
    (reason ? [`left out: ${reason}`] : warnings).map((remark) => `${input}: ${remark}`);
  const carried = carriedBy
    ? [`${carriedBy.input} carries the mean; without it, that is ${bdRateText(carriedBy.others)}`]
    : [];
  // Both means are over the same inputs, or the second is withheld.
  const isComplete = mean !== null && qualities.length === counted.length;
  return {
    bdRate: mean,
    bdQuality: isComplete ? qualities.reduce((sum, value) => sum + value) / qualities.length : null,
    interval,
    verdict: interval && verdict,
    helps,
    reason: isSingle ? inputs[0].reason : mean === null ? 'no input has a BD-rate' : null,
    warnings: isSingle ? inputs[0].warnings : [...inputs.flatMap(remarks), ...carried],
  };
}

function describe(result: ReturnType<typeof comparison>): string[] {
  const { inputs, metric, unit, interval, verdict } = result;
  const qualityText = (value: number | null) =>
    value === null ? NO_FIGURE : signed(value, 3) + (unit ? ` ${unit}` : '');
  const qualityName = metric.startsWith('psnr') ? 'BD-PSNR' : 'BD-quality';
  const counted = inputs.filter((figure) => figure.bdRate !== null).length;
  const lines: string[] = [];
  if (inputs.length > 1) {
    const width = inputs.reduce((widest, { input }) => Math.max(widest, input.length), 'input'.length);
    const row = (name: string, rate: string, quality: string) =>
      name.padEnd(width) + rate.padStart(11) + quality.padStart(12);
    lines.push(row('input', 'BD-rate', qualityName));
    for (const figure of inputs)
      lines.push(row(figure.input, bdRateText(figure.bdRate), qualityText(figure.bdQuality)));
    lines.push('');
  }
  if (result.bdRate === null) lines.push(`No BD-rate: ${result.reason}`);
  else {
    const scope = inputs.length > 1 ? `, mean of ${counted} of ${inputs.length} inputs` : '';
    const figures = `BD-rate ${bdRateText(result.bdRate)}, ${qualityName} ${qualityText(result.bdQuality)}`;
    lines.push(`${figures} (${metric}, ${result.method}${scope})`);
  }
  if (interval && verdict) {
    const bounds = interval.map(bdRateText).join(' to ');
    lines.push(`Helps ${result.helps} of ${counted} inputs; 95% interval ${bounds}: ${verdictText(verdict, counted)}`);
  }
  if (result.meanCurves) {
    lines.push(
      "This is mean curve against mean curve, not the mean of each picture's BD-rate. Both must be of one set.",
    );
  }
  return [...lines, ...result.warnings.map((warning) => `warning: ${warning}`)];
}
