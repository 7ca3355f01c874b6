/** A panel of bars for each variant: BD-rate by input, and each tool's share. */
import type { ToolShare } from '../../../experiment/summary.js';
import { shareText } from '../../numbers.js';
import { axis, shownComparisons, type View, variantLook } from './chart.js';
import { box, checkbox, note } from './dom.js';
import { type Bar, LABEL_ROOM, panelFigures, signedAxis } from './panels.js';
import { foldedTable } from './table.js';
import { percent } from './theme.js';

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
    x: signedAxis(`BD-rate, ${view.metricLabel} (%)`, bars),
    legend: [],
  };
  const isFlagged = bars.some(({ text }) => text.endsWith('*') || text === 'left out');
  const caption = `BD-rate of each input.${isFlagged ? ' The tables below say why one is starred or left out.' : ''}`;
  return [...panelFigures('inputs', panels, caption), ...comparisons.map(({ table }) => foldedTable(table))];
}

const SHARES = [
  { key: 'lumaArea', label: 'luma area', colour: '#27496d', symbol: 'square' },
  { key: 'chromaArea', label: 'chroma area', colour: '#8fb3d1', symbol: 'square' },
  { key: 'bits', label: 'bits', colour: '#e69f00', symbol: 'square' },
] as const;

let showsAllTools = false;

export function toolsView({ data, shown }: View): HTMLElement[] {
  const all = data.tools.filter(({ variant }) => variant === data.variants[0] || shown.has(variant));
  if (all.length === 0) return [note('No chosen variant is built from plugins.')];
  const leading = all.filter(({ tool }) => data.leadingTools.includes(tool));
  if (leading.length === all.length) return shareFigures(all);
  const figures = box('', ...shareFigures(showsAllTools ? all : leading));
  const choice = checkbox(["Also the base's other plugins"], showsAllTools, (checked) => {
    showsAllTools = checked;
    figures.replaceChildren(...shareFigures(checked ? all : leading));
  });
  return [box('controls', choice), figures];
}

function shareFigures(tools: readonly ToolShare[]): HTMLElement[] {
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
