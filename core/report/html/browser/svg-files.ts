/** The report's charts as SVG files. This bundle runs in Node, on the document of `node-document.ts`. */
import type { ChartData, PlotChoice } from '../data.js';
import { SHOWN_AT_FIRST, type View } from './chart.js';
import { meansChart, paretoChart } from './cost.js';
import { curvesChart } from './curves.js';

const escaped = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The document serialises as HTML, which leaves `&` and `<` bare in attributes. */
function xml(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escaped(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  const settings = [...attributes].map(({ name, value }) => ` ${name}="${escaped(value)}"`).join('');
  return `<${localName}${settings}>${[...childNodes].map(xml).join('')}</${localName}>`;
}

/** Undefined if there is nothing to draw. */
export function drawSvg(data: ChartData, { chart, metric, input = 0 }: PlotChoice): string | undefined {
  const metricLabel = data.metrics.find(({ key }) => key === metric)?.label ?? '';
  const view: View = { data, metric, metricLabel, shown: new Set(data.variants.slice(1, 1 + SHOWN_AT_FIRST)) };
  const figure =
    chart === 'curves' ? curvesChart(view, input) : { means: meansChart, pareto: paretoChart }[chart](view);
  const svg = figure.querySelector('svg');
  svg?.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  return svg ? `${xml(svg)}\n` : undefined;
}
