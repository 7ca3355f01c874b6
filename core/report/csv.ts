// `points.csv` and `summary.csv`. A value that does not apply is an empty cell.
import { METRICS, type Means, type Summary } from '../experiment/summary.js';

type Cell = string | number | null | undefined;

/** Text that begins like a formula, which a spreadsheet would run, or like a comment gets the apostrophe of text. */
export function csvCell(value: Cell): string {
  if (typeof value === 'number')
    return value === Infinity ? 'inf' : String(Number.isInteger(value) ? value : Math.round(value * 1e8) / 1e8);
  if (!value) return '';
  const text = value.replace(/^(?=\s*[=+\-@#]|[\t\r])/, "'");
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const csvLine = (cells: readonly Cell[]) => `${cells.map(csvCell).join(',')}\n`;

/** Line by line. */
export function* pointsCsv({ points, inputs }: Summary): Generator<string> {
  const frames = new Map(inputs.map((input) => [input.name, input.frames]));
  yield 'variant,input,qp,bits,psnr_y,psnr_u,psnr_v,encode_seconds,decode_seconds,psnr_yuv,ssim,ms_ssim,frames,psnr_rgb,ms_ssim_rgb,bpp,kbps\n';
  for (const { variant, input, qp, bits, bpp, kbps, quality, encode, decode } of points) {
    const [y, u, v, yuv, ssim, msSsim, rgb, msSsimRgb] = METRICS.map((metric) =>
      quality[metric] === null ? Infinity : quality[metric],
    );
    yield csvLine([
      variant,
      input,
      qp,
      bits,
      y,
      u,
      v,
      encode?.median,
      decode?.median,
      yuv,
      ssim,
      msSsim,
      frames.get(input),
      rgb,
      msSsimRgb,
      bpp,
      kbps,
    ]);
  }
}

/** One row for each mean: by comparison, class and metric. */
export function summaryCsv({ comparisons }: Summary): string {
  const header =
    'variant,against,class,metric,bd_rate,interval_low,interval_high,verdict,bd_quality,inputs,inputs_left_out,' +
    'encode_time,decode_time,time_caveat\n';
  const lines = comparisons.flatMap(({ variant, against, overall, classes, timeCaveat }) =>
    [overall, ...classes].flatMap((means: Means & { class?: string }) =>
      METRICS.flatMap((metric) => {
        const mean = means.metrics[metric];
        if (!mean) return [];
        const { bdRate, interval, verdict, bdQuality, inputs, leftOut } = mean;
        return csvLine([
          ...[variant, against, means.class, metric],
          ...[bdRate, interval?.[0], interval?.[1], inputs > 0 ? verdict : '', bdQuality, inputs, leftOut.length],
          ...[means.encodeTime?.ratio, means.decodeTime?.ratio, timeCaveat],
        ]);
      }),
    ),
  );
  return header + lines.join('');
}
