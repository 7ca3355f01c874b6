/** One input's rate–quality curves, and beside them the gaps between the curves, which are too small to see there. */
import * as Plot from '@observablehq/plot';
import { interpolate, valueAt } from '../../../metrics/interpolate.js';
import { aroundZero, axis, figure, frame, HALF_WIDTH, logTicks, plot, type View, variantLook } from './chart.js';
import { box, menu, note } from './dom.js';
import { INK, type Look } from './theme.js';

interface Curve extends Look {
  readonly label: string;
  /** By rising rate: in kbps for a clip, and in bits a pixel for a picture. */
  readonly points: readonly { rate: number; quality: number; title: string }[];
}

const HEIGHT = 340;

let chosenInput = 0;

export function curvesView(view: View): HTMLElement[] {
  const charts = box('pair', ...inputCharts(view));
  const names = view.data.inputs.map(({ name }) => name);
  const choose = (index: number) => {
    chosenInput = index;
    charts.replaceChildren(...inputCharts(view));
  };
  return [box('controls', menu('Input', names, chosenInput, choose)), charts];
}

function curvesOf(view: View, index: number): Curve[] {
  const { data, metric } = view;
  const input = data.inputs[index];
  const isSsim = metric.includes('ssim');
  const ofInput = data.points.filter((point) => point.input === input.name);
  return data.variants
    .filter((variant, place) => place === 0 || view.shown.has(variant))
    .map((variant): Curve => {
      const points = ofInput.flatMap(({ qp, bits, quality: { [metric]: value }, ...point }) => {
        if (point.variant !== variant || value == null || (isSsim && value >= 1) || bits <= 0) return [];
        const title = `${variant}, QP ${qp}: ${bits.toLocaleString('en')} bits, ${value.toFixed(isSsim ? 5 : 3)}`;
        return {
          rate: input.kbpsPerBit ? bits * input.kbpsPerBit : bits / input.pixels,
          quality: isSsim ? -10 * Math.log10(1 - value) : value,
          title,
        };
      });
      return { label: variant, points: points.sort((a, b) => a.rate - b.rate), ...variantLook(view, variant) };
    })
    .filter(({ points }) => points.length > 0);
}

const qualityAxis = ({ metric, metricLabel }: View) =>
  axis(metric.includes('ssim') ? `−10 log₁₀(1 − ${metricLabel}) (dB)` : `${metricLabel} (dB)`, { inset: 14 });

function inputCharts(view: View): HTMLElement[] {
  const curves = curvesOf(view, chosenInput);
  const gaps = curves.length > 0 ? [gapChart(view, curves, view.data.inputs[chosenInput].name)] : [];
  return [curvesChart(view, chosenInput), ...gaps];
}

export function curvesChart(view: View, index: number): HTMLElement {
  const { name, kbpsPerBit } = view.data.inputs[index];
  const curves = curvesOf(view, index);
  if (curves.length === 0) return note(`${name} has no finite ${view.metricLabel} to draw.`);
  const rates = curves.flatMap(({ points }) => points.map(({ rate }) => rate));
  const domain = [Math.min(...rates) / 1.12, Math.max(...rates) * 1.12];
  const marks = curves
    .toReversed()
    .flatMap(({ points, colour, symbol }) => [
      Plot.line(points, { x: 'rate', y: 'quality', stroke: colour, strokeWidth: 1.3, curve: 'monotone-x' }),
      Plot.dot(points, { x: 'rate', y: 'quality', fill: colour, symbol, r: 3.5, title: 'title' }),
    ]);
  const x = axis(`Rate (${kbpsPerBit ? 'kbps' : 'bits a pixel'})`, {
    type: 'log',
    domain,
    ticks: logTicks(domain[0], domain[1]),
  });
  const y = qualityAxis(view);
  const chart = plot({ width: HALF_WIDTH, height: HEIGHT, x, y, marks: [frame(), ...marks] }, curves);
  return figure('curves', chart, `Rate and quality of ${name}.`);
}

/** The curves that have a BD-rate against the anchor, through the interpolation that gave it. */
function gapChart(view: View, curves: readonly Curve[], input: string): HTMLElement {
  const { comparisons, variants, method } = view.data;
  const hasFigure = ({ label }: Curve) =>
    comparisons.some(
      ({ variant, against, inputs }) =>
        variant === label && against === variants[0] && inputs[chosenInput].metrics[view.metric]?.bdRate != null,
    );
  const compared = curves.filter(hasFigure);
  if (compared.length === 0) return note(`No chosen variant has a BD-rate against the anchor on ${input}.`);

  const fit = ({ points }: Curve) => {
    const qualities = points.map(({ quality }) => quality);
    const spline = interpolate(
      qualities,
      points.map(({ rate }) => Math.log(rate)),
      method,
    );
    return { spline, qualities, low: qualities[0], high: qualities[qualities.length - 1] };
  };
  const anchor = fit(curves[0]);
  const gaps = compared.map((curve) => {
    const own = fit(curve);
    const [from, to] = [Math.max(anchor.low, own.low), Math.min(anchor.high, own.high)];
    const at = (quality: number) => ({
      quality,
      gap: 100 * Math.expm1(valueAt(own.spline, quality) - valueAt(anchor.spline, quality)),
    });
    const line = Array.from({ length: 49 }, (_, step) => at(from + ((to - from) * step) / 48));
    return { ...curve, line, dots: own.qualities.filter((quality) => quality >= from && quality <= to).map(at) };
  });
  const domain = aroundZero(
    gaps.flatMap(({ line }) => line.map(({ gap }) => gap)),
    0.08,
  );
  const marks = gaps.flatMap(({ line, dots, colour, symbol }) => [
    Plot.line(line, { x: 'quality', y: 'gap', stroke: colour, strokeWidth: 1.6 }),
    Plot.dot(dots, { x: 'quality', y: 'gap', fill: colour, symbol, r: 3.5 }),
  ]);
  const [x, y] = [qualityAxis(view), axis("Rate against the anchor's (%)", { domain })];
  const zero = Plot.ruleY([0], { stroke: INK });
  const chart = plot({ width: HALF_WIDTH, height: HEIGHT, x, y, marks: [frame(), zero, ...marks] }, [
    curves[0],
    ...compared,
  ]);
  return figure('gaps', chart, `Extra rate at equal quality on ${input}. BD-rate averages a curve.`);
}
