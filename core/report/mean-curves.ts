// The convention of learned codecs: each variant's mean over the whole set at each QP, in RGB.
import type { Point, Summary } from '../experiment/summary.js';

export interface MeanPoint {
  readonly qp: number;
  /** By the keys of CompressAI's results files. */
  readonly values: Readonly<Record<string, number>>;
}

const MEASURES: Readonly<Record<string, (point: Point) => number | null | undefined>> = {
  'psnr-rgb': ({ quality }) => quality.psnr_rgb,
  'ms-ssim-rgb': ({ quality }) => quality.ms_ssim_rgb,
  bpp: ({ bpp }) => bpp,
  encoding_time: ({ encode }) => encode?.median,
  decoding_time: ({ decode }) => decode?.median,
};

/** By variant, each by rising rate. A mean that lacked an input would be of another set, so a hole leaves no curve. */
export function meanCurves({ variants, inputs, points }: Summary): Map<string, MeanPoint[]> {
  const measured = new Map(variants.map(({ name }) => [name, [] as Point[]]));
  for (const point of points) if (point.quality.psnr_rgb != null) measured.get(point.variant)?.push(point);
  const curves = variants.flatMap(({ name, qps }) => {
    const own = measured.get(name) ?? [];
    if (own.length === 0 || own.length < qps.length * inputs.length) return [];
    const complete = Object.entries(MEASURES).filter(([, of]) => own.every((point) => of(point) != null));
    const curve = qps.map((qp) => {
      const atQp = own.filter((point) => point.qp === qp);
      const means = complete.map(([key, of]) => [
        key,
        atQp.reduce((sum, point) => sum + (of(point) ?? 0), 0) / atQp.length,
      ]);
      return { qp, values: Object.fromEntries(means) };
    });
    return [[name, curve.sort((a, b) => a.values.bpp - b.values.bpp)] as const];
  });
  return new Map(curves);
}

export function compressAiJson({ name, code, inputs }: Summary, variant: string, curve: readonly MeanPoint[]): string {
  const results = Object.fromEntries(
    Object.keys(curve[0].values).map((key) => [key, curve.map(({ values }) => values[key])]),
  );
  const description = `intralab ${code.version}, experiment ${name}: the mean over ${inputs.length} inputs`;
  return `${JSON.stringify({ name: variant, description, results }, null, 2)}\n`;
}
