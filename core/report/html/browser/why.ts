/** Why a tool gains: one variant beside its reference, by syntax element and by block size. */
import { elementsOf, type Pair, pairsOf, toolsOf } from '../../breakdown/pairs.js';
import { changeOf, elementTable, MEASURES, type Sides, sidesByQp, sizeTable } from '../../breakdown/tables.js';
import { bdQualityText } from '../../numbers.js';
import type { Table } from '../../table.js';
import { type View, variantLook } from './chart.js';
import { box, menu, note } from './dom.js';
import { type Bar, panelFigures, signedAxis } from './panels.js';
import { tableElements } from './table.js';
import { percent, trueMinus } from './theme.js';

/** By menu, what the reader last chose. It holds while the menu has that entry. */
const chosen = new Map<string, string>();

/** A menu, above the content that it decides. */
function choosing(label: string, choices: readonly string[], first: number, content: (index: number) => HTMLElement[]) {
  const remembered = choices.indexOf(chosen.get(label) ?? '');
  const start = remembered < 0 ? first : remembered;
  const holder = box('', ...content(start));
  const choose = (index: number) => {
    chosen.set(label, choices[index]);
    holder.replaceChildren(...content(index));
  };
  return [box('choice', menu(label, choices, start, choose), holder)];
}

const captioned = (table: Table) => tableElements(table, table.title);

/** A tool may gain in quality rather than in bits, so the change in mean luma PSNR stands over each panel. */
function panelTitle({ data }: View, { variant, against }: Pair, { label, qp }: Sides): string {
  const [own, reference] = [variant, against].map((name) => {
    const points = data.points.filter((point) => point.variant === name && point.qp === qp);
    return points.reduce((sum, { quality }) => sum + (quality.psnr_y ?? Infinity), 0) / points.length;
  });
  return Number.isFinite(own - reference) ? `${label}: Y ${trueMinus(bdQualityText(own - reference))}` : label;
}

function changeFigures(view: View, pair: Pair, all: readonly Sides[]): HTMLElement[] {
  const { variant, against } = pair;
  const each = all.length > 1 ? all.slice(0, -1) : all;
  const elements = elementsOf(each.flatMap(({ own, reference }) => [own, reference]));
  const { colour } = variantLook(view, variant);
  const bars = each.flatMap(({ own, reference = own }, panel) =>
    [...elements, undefined].map((element, row): Bar => {
      const value = changeOf(own, reference, element);
      return { panel, row, slot: 0, value, text: percent(value), colour };
    }),
  );
  const [titles, rows] = [each.map((sides) => panelTitle(view, pair, sides)), [...elements, '(stream)']];
  const caption = `The bits that ${variant} saves or spends on each syntax element, in percent of all bits of ${against}. Each title gives the change in mean PSNR.`;
  return panelFigures('elements', { titles, rows, bars, x: signedAxis('Change (%)', bars), legend: [] }, caption);
}

function explanation(view: View, pair: Pair): HTMLElement[] {
  const all = sidesByQp(pair);
  const labels = all.map(({ label }) => label);
  const tools = toolsOf(all.flatMap(({ own, reference }) => [own, reference]));
  return [
    ...(pair.against === undefined ? [] : changeFigures(view, pair, all)),
    ...choosing('Bits at', labels, all.length - 1, (index) => captioned(elementTable(pair, all[index]))),
    ...choosing('Tool', tools, 0, (tool) =>
      choosing('Share of', MEASURES, 0, (measure) => captioned(sizeTable(pair, all, tools[tool], measure))),
    ),
  ];
}

export function whyView(view: View): HTMLElement[] {
  const { data, shown } = view;
  const all = pairsOf(data.breakdowns, data.comparisons);
  const pairs = all.filter(({ variant }) => variant === data.variants[0] || shown.has(variant));
  const lacking = [...shown].filter((name) => !all.some(({ variant }) => variant === name));
  const notes = lacking.length > 0 ? [note(`This page has no breakdown of ${lacking.join(', ')}.`)] : [];
  if (pairs.length === 0) return notes;
  const names = pairs.map(({ variant, against }) =>
    against === undefined ? variant : `${variant} against ${against}`,
  );
  const first = pairs.findIndex(({ against }) => against !== undefined);
  return [...choosing('Explain', names, Math.max(0, first), (index) => explanation(view, pairs[index])), ...notes];
}
