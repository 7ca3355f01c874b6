// The files of a results folder that are named after its inputs and variants: plots, and CompressAI's results.
import type { Summary } from '../experiment/summary.js';
import type { ChartData, PlotChoice } from './html/data.js';
import { bundleUrl } from './html/page.js';
import { chartData } from './html/report-page.js';
import { compressAiJson, meanCurves } from './mean-curves.js';

/** Beyond these, the report draws any input's curves on request. */
const MAX_PLOTTED_INPUTS = 32;

/** A file's name for each name, safe on any system and for LaTeX's `\includegraphics`, and distinct in any case. */
function fileNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const words = name.match(/[\p{L}\p{N}_]+/gu)?.join('-') ?? 'unnamed';
    const base = [...words]
      .slice(0, 60)
      .join('')
      .replace(/^(con|prn|aux|nul|com\d|lpt\d)$/i, '$1_');
    let file = base;
    for (let count = 2; taken.has(file.toLowerCase()); count++) file = `${base}-${count}`;
    taken.add(file.toLowerCase());
    return file;
  });
}

/** A file's content is undefined if there turns out to be nothing to draw. */
type Files = Map<string, () => string | Promise<string | undefined>>;

async function draw(data: ChartData, choice: PlotChoice): Promise<string | undefined> {
  const { drawSvg }: { drawSvg(data: ChartData, choice: PlotChoice): string | undefined } = await import(
    bundleUrl('svg-files.mjs').href
  );
  return drawSvg(data, choice);
}

/** By their paths in the folder. Nothing is drawn until it is asked for. */
export function paperFiles(summary: Summary): Files {
  const files: Files = new Map();
  let charts: ChartData | undefined;
  const plot = (name: string, choice: PlotChoice, change?: Partial<ChartData>) =>
    files.set(`plots/${name}.svg`, () => {
      charts ??= chartData(summary);
      return draw({ ...charts, ...change }, choice);
    });
  if (summary.comparisons.length > 0)
    for (const chart of ['means', 'pareto'] as const) plot(chart, { chart, metric: 'psnr_y' });
  const inputs = fileNames(summary.inputs.slice(0, MAX_PLOTTED_INPUTS).map(({ name }) => name));
  for (const [input, name] of inputs.entries()) plot(`curves-${name}`, { chart: 'curves', metric: 'psnr_y', input });

  const curves = [...meanCurves(summary)];
  const names = fileNames(curves.map(([variant]) => variant));
  for (const [i, [variant, curve]] of curves.entries()) {
    files.set(`compressai/${names[i]}.json`, () => compressAiJson(summary, variant, curve));
  }
  if (curves.length > 0) {
    const { width, height } = summary.inputs[0].format;
    const set = { name: 'the whole set', pixels: width * height };
    const points = curves.flatMap(([variant, curve]) =>
      curve.map(({ qp, values }) => ({
        variant,
        input: set.name,
        qp,
        bits: values.bpp * set.pixels,
        quality: { psnr_rgb: values['psnr-rgb'] },
      })),
    );
    plot('mean-curves-rgb', { chart: 'curves', metric: 'psnr_rgb', input: 0 }, { inputs: [set], points });
  }
  return files;
}
