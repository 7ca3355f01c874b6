/** What all charts share: the frame around them, a legend inside the SVG, and saving. */
import * as Plot from '@observablehq/plot';
import type { Metric } from '../../../experiment/summary.js';
import type { ChartData } from '../data.js';
import { button, download, element } from './dom.js';
import { FONT, INK, type Look, lookOf, shorten, textWidth, tickText } from './theme.js';

/** What the reader has chosen to see. */
export interface View {
  readonly data: ChartData;
  readonly metric: Metric;
  readonly metricLabel: string;
  readonly shown: ReadonlySet<string>;
}

/** As many variants as there are colours. */
export const SHOWN_AT_FIRST = 8;

export const HALF_WIDTH = 540;
export const FULL_WIDTH = 1112;

/** The anchor's own comparisons, as against HM, are always among them. */
export const shownComparisons = ({ data, shown }: View) =>
  data.comparisons.filter(({ variant }) => variant === data.variants[0] || shown.has(variant));

export const variantLook = ({ data }: View, variant: string) => lookOf(data.variants.indexOf(variant));

export interface LegendEntry extends Look {
  readonly label: string;
}

type Options = Plot.PlotOptions & { width: number; height: number };

/** `height` is without the legend, which goes above the plot. */
export function plot(options: Options, legend: readonly LegendEntry[] = []): Element {
  const marginLeft = options.marginLeft ?? 56;
  let [x, row] = [0, 0];
  const keys = legend.map((entry) => {
    const label = shorten(entry.label, 40);
    const width = textWidth(label) + 32;
    if (x > 0 && marginLeft + x + width > options.width) [x, row] = [0, row + 1];
    x += width;
    return { ...entry, label, dx: x - width + 5, row };
  });
  const legendHeight = keys.length > 0 ? 18 * (row + 1) + 4 : 0;
  const marginTop = (options.marginTop ?? 12) + legendHeight;
  const legendMarks = keys.flatMap(({ label, colour, symbol, dx, row: line }) => {
    const place = { facet: 'super', frameAnchor: 'top-left', dy: 18 * line + 12 - marginTop } as const;
    return [
      Plot.dot([0], { ...place, dx, symbol, fill: colour, r: 4 }),
      Plot.text([label], { ...place, dx: dx + 10, lineAnchor: 'middle' }),
    ];
  });
  return Plot.plot({
    document,
    marginRight: 16,
    marginBottom: 44,
    style: { fontFamily: FONT, fontSize: '12px', color: INK, background: 'white' },
    ...options,
    x: { labelOffset: 39, ...options.x },
    marginLeft,
    marginTop,
    height: options.height + legendHeight,
    marks: [options.marks, legendMarks],
  });
}

export function axis(label: string, more: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return {
    label,
    labelAnchor: 'center',
    labelArrow: 'none',
    tickFormat: tickText,
    grid: true,
    ticks: 6,
    ...more,
  };
}

export const frame = () => Plot.frame({ strokeOpacity: 0.45 });

/** Round values for a logarithmic axis, about six of them. */
export function logTicks(low: number, high: number): number[] {
  const within = (steps: readonly number[]) => {
    const ticks: number[] = [];
    for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
      ticks.push(...steps.map((step) => step * 10 ** power).filter((tick) => tick >= low && tick <= high));
    }
    return ticks;
  };
  const choices = [[1], [1, 2, 5], [1, 1.5, 2, 3, 5, 7]].map(within);
  return choices.find((ticks) => ticks.length >= 4) ?? within([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9]);
}

/** The span of the values and zero, with room on both sides. */
export function aroundZero(values: readonly number[], room: number): [number, number] {
  const low = values.reduce((least, value) => Math.min(least, value), 0);
  const high = values.reduce((most, value) => Math.max(most, value), 0);
  const margin = room * Math.max(high - low, 0.1);
  return [low - margin, high + margin];
}

export function figure(name: string, chart: Element, caption: string): HTMLElement {
  const save = () => {
    const text = new XMLSerializer().serializeToString(chart);
    download(`${name}.svg`, new Blob([text], { type: 'image/svg+xml' }));
  };
  chart.setAttribute('role', 'img');
  chart.setAttribute('aria-label', caption || name);
  const text = element('figcaption', {}, `${caption} `, button('Save SVG', save, `Save ${name}.svg`));
  return element('figure', { className: name }, element('div', { className: 'chart' }, chart), text);
}
