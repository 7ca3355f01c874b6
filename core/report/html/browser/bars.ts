/** Panels of horizontal bars, one for each variant: BD-rate by input, and each tool's share. */
import * as Plot from '@observablehq/plot';
import { shareText } from '../../numbers.js';
import type { Table } from '../../table.js';
import {
  aroundZero,
  axis,
  FULL_WIDTH,
  figure,
  frame,
  type LegendEntry,
  plot,
  shownComparisons,
  type View,
  variantLook,
} from './chart.js';
import { box, element, note } from './dom.js';
import { INK, percent, shorten, textWidth, trueMinus } from './theme.js';

interface Bar {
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
const LABEL_ROOM = 52;

function panelFigures(name: string, { titles, rows, bars, x, legend }: Panels, caption: string): HTMLElement[] {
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

export function inputsView(view: View): HTMLElement[] {
  const comparisons = shownComparisons(view);
  if (comparisons.length === 0) return [note('No variant is chosen.')];
  const bars = comparisons.flatMap(({ variant, inputs }, panel) => {
    const { colour } = variantLook(view, variant);
    return inputs.map(({ metrics: { [view.metric]: result } }, row): Bar => {
      const rate = result?.bdRate;
      const text = rate == null ? (result ? 'left out' : 'n/a') : percent(rate) + (result?.warnings?.length ? '*' : '');
      return { panel, row, slot: 0, value: rate ?? 0, text, colour };
    });
  });
  const panels = {
    titles: comparisons.map(({ name }) => name),
    rows: view.data.inputs.map(({ name }) => name),
    bars,
    x: axis(`BD-rate, ${view.metricLabel} (%)`, {
      domain: aroundZero(
        bars.map(({ value }) => value),
        0.01,
      ),
      ticks: 4,
      insetLeft: bars.some(({ value }) => value < 0) ? LABEL_ROOM : 8,
      insetRight: bars.some(({ value }) => value >= 0) ? LABEL_ROOM : 8,
    }),
    legend: [],
  };
  const isFlagged = bars.some(({ text }) => text.endsWith('*') || text === 'left out');
  const caption = `BD-rate of each input.${isFlagged ? ' The tables below say why one is starred or left out.' : ''}`;
  return [...panelFigures('inputs', panels, caption), ...comparisons.map(({ table }) => foldedTable(table))];
}

/** Built when first opened, since an experiment may have thousands of inputs. */
function foldedTable({ title, header, rows, numeric, notes }: Table): HTMLElement {
  const line = (tag: 'th' | 'td', cells: readonly string[]) =>
    element(
      'tr',
      {},
      ...cells.map((text, i) =>
        element(tag, numeric[i] ? { className: 'number' } : {}, numeric[i] ? trueMinus(text) : text),
      ),
    );
  const details = element('details', {}, element('summary', {}, title));
  const fill = () => {
    const body = element('tbody');
    for (const cells of rows) body.append(line('td', cells));
    details.append(
      box('table', element('table', {}, element('thead', {}, line('th', header)), body)),
      ...notes.map(note),
    );
  };
  details.addEventListener('toggle', fill, { once: true });
  return details;
}

const SHARES = [
  { key: 'lumaArea', label: 'luma area', colour: '#27496d', symbol: 'square' },
  { key: 'chromaArea', label: 'chroma area', colour: '#8fb3d1', symbol: 'square' },
  { key: 'bits', label: 'bits', colour: '#e69f00', symbol: 'square' },
] as const;

export function toolsView({ data, shown }: View): HTMLElement[] {
  const tools = data.tools.filter(({ variant }) => variant === data.variants[0] || shown.has(variant));
  if (tools.length === 0) return [note('No chosen variant is built from plugins.')];
  const titles = [...new Set(tools.map(({ variant }) => variant))];
  const rows = [...new Set(tools.map(({ tool }) => tool))];
  const bars = tools.flatMap((share) =>
    SHARES.map(({ key, colour }, slot): Bar => {
      const [panel, row] = [titles.indexOf(share.variant), rows.indexOf(share.tool)];
      return { panel, row, slot, colour, value: 100 * share[key], text: shareText(share[key]) };
    }),
  );
  const x = axis('Share (%)', { domain: [0, 100], insetRight: LABEL_ROOM, ticks: [0, 25, 50, 75, 100] });
  const caption =
    "Each tool's share of the area and the bits, over all inputs and QPs. A block can use several tools at once.";
  return panelFigures('tools', { titles, rows, bars, x, legend: SHARES }, caption);
}
