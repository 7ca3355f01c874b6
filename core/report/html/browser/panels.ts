/** Panels of horizontal bars, side by side over the same rows. */
import * as Plot from '@observablehq/plot';
import { aroundZero, axis, FULL_WIDTH, figure, frame, type LegendEntry, plot } from './chart.js';
import { INK, shorten, textWidth } from './theme.js';

export interface Bar {
  readonly panel: number;
  readonly row: number;
  /** The bar's place within its row, from the top. */
  readonly slot: number;
  readonly value: number;
  readonly text: string;
  readonly colour: string;
}

interface Panels {
  readonly titles: readonly string[];
  readonly rows: readonly string[];
  readonly bars: readonly Bar[];
  readonly x: Plot.ScaleOptions;
  /** One entry for each slot; none when a row has a single bar. */
  readonly legend: readonly LegendEntry[];
}

const PANELS_ACROSS = 4;
const MAX_PANEL_WIDTH = 540;
/** Beyond the longest bar, for its figure. */
export const LABEL_ROOM = 52;

export function panelFigures(name: string, { titles, rows, bars, x, legend }: Panels, caption: string): HTMLElement[] {
  const labels = rows.map((row) => shorten(row, 32));
  const marginLeft = 18 + labels.reduce((widest, label) => Math.max(widest, textWidth(label)), 0);
  const lines = Math.ceil(titles.length / PANELS_ACROSS);
  const across = Math.ceil(titles.length / lines);
  const panelWidth = Math.min(MAX_PANEL_WIDTH, (FULL_WIDTH - marginLeft - 16) / across);
  const slots = Math.max(1, legend.length);
  const edge = (offset: number) => (bar: Bar) => bar.row - 0.4 + (0.8 * (bar.slot + offset)) / slots;

  return Array.from({ length: lines }, (_, line) => {
    const panels = [...titles.keys()].slice(line * across, (line + 1) * across);
    const own = bars.filter(({ panel }) => panels.includes(panel));
    const label = { fx: 'panel', x: 'value', y: edge(0.5), text: 'text', fontSize: slots > 1 ? 10 : 11 };
    const title = (panel: number) => shorten(titles[panel], Math.floor(panelWidth / 7.2));
    const chart = plot(
      {
        width: marginLeft + 16 + panelWidth * panels.length,
        height: 72 + rows.length * (slots > 1 ? 14 * slots : 24),
        marginLeft,
        marginTop: 28,
        x,
        y: { domain: [rows.length - 0.4, -0.6], axis: null },
        fx: { domain: panels, padding: 0.05, axis: null },
        marks: [
          frame(),
          Plot.axisFx({ tickFormat: title, fontWeight: 600, label: null, anchor: 'top' }),
          Plot.axisY([...rows.keys()], { tickFormat: (row) => labels[row], tickSize: 0, label: null }),
          Plot.rect(own, { fx: 'panel', x1: 0, x2: 'value', y1: edge(0.06), y2: edge(0.94), fill: 'colour' }),
          Plot.ruleX([0], { stroke: INK }),
          Plot.text(own, { ...label, filter: ({ value }) => value >= 0, textAnchor: 'start', dx: 4 }),
          Plot.text(own, { ...label, filter: ({ value }) => value < 0, textAnchor: 'end', dx: -4 }),
        ],
      },
      legend,
    );
    return figure(name, chart, line === lines - 1 ? caption : '');
  });
}

/** An axis for bars that go either way from zero. */
export function signedAxis(label: string, bars: readonly Bar[]): Plot.ScaleOptions {
  const values = bars.map(({ value }) => value);
  return axis(label, {
    domain: aroundZero(values, 0.01),
    ticks: 4,
    insetLeft: values.some((value) => value < 0) ? LABEL_ROOM : 8,
    insetRight: values.some((value) => value >= 0) ? LABEL_ROOM : 8,
  });
}
