import { type BdMethod, bdPsnr, bdRate } from '../../metrics/bd-rate.js';
import { bootstrapMean, verdict } from '../../metrics/bootstrap.js';
import { columnName } from '../../metrics/csv-columns.js';
import { type CurvePair, readCurvePairs } from '../../metrics/curve-file.js';
import { printable, printNotices } from './terminal.js';

export interface BdrateFlags {
  readonly method: BdMethod;
  readonly metric: string;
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

export function compareFiles(anchor: string, test: string, flags: BdrateFlags): void {
  const files = [
    { path: anchor, variant: flags.anchor },
    { path: test, variant: flags.test },
  ] as const;
  const { pairs, notices } = readCurvePairs(...files, flags);
  const inputs = pairs.map((pair) => compareCurves(pair, flags.method));
  const result = { ...overall(inputs), method: flags.method, metric: columnName(flags.metric), inputs, notices };
  printNotices(notices);
  console.log(flags.json ? JSON.stringify(result, null, 2) : describe(result).map(printable).join('\n'));
}

function compareCurves({ input, anchor, test }: CurvePair, method: BdMethod): Figure {
  if (anchor.length === 0 || test.length === 0) {
    const reason = `the ${anchor.length === 0 ? 'anchor' : 'test'} file lacks this input`;
    return { input, bdRate: null, bdQuality: null, reason, warnings: [] };
  }
  const { value, reason, warnings } = bdRate(anchor, test, method);
  const bdQuality = value === null ? null : bdPsnr(anchor, test, method).value;
  return { input, bdRate: value, bdQuality, reason: reason ?? null, warnings: warnings.map(({ message }) => message) };
}

function overall(inputs: readonly Figure[]) {
  const counted = inputs.filter((figure) => figure.bdRate !== null);
  const estimate = bootstrapMean(counted.flatMap((figure) => figure.bdRate ?? []));
  const qualities = counted.flatMap((figure) => figure.bdQuality ?? []);
  const interval = estimate?.interval ?? null;
  const isSingle = inputs.length === 1;
  const remarks = ({ input, reason, warnings }: Figure) =>
    (reason ? [`left out: ${reason}`] : warnings).map((remark) => `${input}: ${remark}`);
  return {
    bdRate: estimate?.mean ?? null,
    // Both means are over the same inputs, or the second is withheld.
    bdQuality: qualities.length === counted.length ? (bootstrapMean(qualities)?.mean ?? null) : null,
    interval,
    verdict: interval && verdict(interval),
    reason: isSingle ? inputs[0].reason : estimate ? null : 'no input has a BD-rate',
    warnings: isSingle ? inputs[0].warnings : inputs.flatMap(remarks),
  };
}

function signed(value: number, digits: number): string {
  const text = Math.abs(value).toFixed(digits);
  return Number(text) === 0 ? text : `${value < 0 ? '-' : '+'}${text}`;
}

function describe(result: ReturnType<typeof overall> & { method: string; metric: string; inputs: Figure[] }): string[] {
  const { inputs, metric, interval } = result;
  const percent = (value: number | null) => (value === null ? 'n/a' : `${signed(value, 2)}%`);
  const decibels = (value: number | null) =>
    value === null ? 'n/a' : `${signed(value, 3)}${/psnr|ssim/.test(metric) ? ' dB' : ''}`;
  const qualityName = metric.startsWith('psnr') ? 'BD-PSNR' : 'BD-quality';
  const lines: string[] = [];
  if (inputs.length > 1) {
    const width = inputs.reduce((widest, { input }) => Math.max(widest, input.length), 'input'.length);
    const row = (name: string, rate: string, quality: string) =>
      name.padEnd(width) + rate.padStart(11) + quality.padStart(12);
    lines.push(row('input', 'BD-rate', qualityName));
    for (const figure of inputs) lines.push(row(figure.input, percent(figure.bdRate), decibels(figure.bdQuality)));
    lines.push('');
  }
  if (result.bdRate === null) lines.push(`No BD-rate: ${result.reason}`);
  else {
    const counted = inputs.filter((figure) => figure.bdRate !== null).length;
    const scope = inputs.length > 1 ? `, mean of ${counted} of ${inputs.length} inputs` : '';
    const figures = `BD-rate ${percent(result.bdRate)}, ${qualityName} ${decibels(result.bdQuality)}`;
    lines.push(`${figures} (${metric}, ${result.method}${scope})`);
  }
  if (interval) lines.push(`95% interval ${percent(interval[0])} to ${percent(interval[1])}: ${result.verdict}`);
  return [...lines, ...result.warnings.map((warning) => `warning: ${warning}`)];
}
