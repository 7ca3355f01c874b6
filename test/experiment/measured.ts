// Made-up job results whose right summary is known without computing it.
import type { JobResult, Outcome } from '../../core/experiment/jobs/job.js';
import type { Design } from '../../core/experiment/plan/plan.js';
import { summarise } from '../../core/experiment/results/summarise.js';

export const QPS = [22, 27, 32, 37];
export const MACHINE = { host: 'one', cpu: 'some', cores: 2, os: 'linux x64', node: '20' };
const FORMAT = {
  width: 10,
  height: 10,
  chroma: '420',
  bitDepth: 8,
  frameRate: [25, 1],
  fullRange: false,
  matrix: 'bt709',
} as const;

/** A point on a straight curve. With `rate` times the bits, its BD-rate is exactly `rate` − 1 by any method. */
export function result(
  qp: number,
  { rate = 1, seconds = 1, ...rest }: Partial<JobResult> & { rate?: number; seconds?: number } = {},
): JobResult {
  const psnr = 60 - 0.6 * qp;
  return {
    bits: rate * 1e6 * 2 ** (-(qp - 22) / 5),
    headerBits: 0,
    quality: { psnr_y: psnr, psnr_u: psnr, psnr_v: psnr, psnr_yuv: psnr },
    encode: { median: seconds },
    decode: { median: 0.1 },
    repeat: 1,
    run: 'first',
    machine: MACHINE,
    ...rest,
  };
}

type Measure = (input: string, qp: number) => Outcome;

/**
 * Inputs are named `name` or `class/name`; `name again` has the samples of `name`.
 * Each variant is measured against the anchor unless `design` says otherwise.
 */
export function summaryOf(inputs: string[], others: Record<string, Measure>, design: Partial<Design> = {}) {
  const variants: Record<string, Measure> = { anchor: (_, qp) => result(qp), ...others };
  const names = Object.keys(variants);
  const outcomes = new Map<string, Outcome>();
  const cells = names.flatMap((variant) =>
    inputs.flatMap((input) =>
      QPS.map((qp) => {
        const key = `${variant} ${input} ${qp}`;
        outcomes.set(key, variants[variant](input, qp));
        return { variant, input, qp, jobs: [{ key, frames: 1 }] };
      }),
    ),
  );
  const whole: Design = {
    name: 'made-up',
    code: { version: '0', hash: '0' },
    method: 'pchip',
    inputs: inputs.map((name) => ({
      name,
      class: /^(\w+)\//.exec(name)?.[1],
      hash: name.replace(/ again$/, ''),
      format: FORMAT,
      frames: 1,
      frameStep: 1,
      notices: [],
    })),
    variants: names.map((name) => ({ name, kind: 'codec', qps: QPS, codec: {}, plugins: [] })),
    comparisons: names.slice(1).map((variant) => ({ variant, against: 'anchor' })),
    cells,
    imported: [],
    inspector: { variants: [], inputs: [], qps: [] },
    ...design,
  };
  return summarise(whole, outcomes).summary;
}
