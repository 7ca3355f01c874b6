/** The script of report.html. */
import type { ChartData } from '../data.js';
import { inputsView, toolsView } from './bars.js';
import { SHOWN_AT_FIRST, type View } from './chart.js';
import { costView } from './cost.js';
import { curvesView } from './curves.js';
import { box, checkbox, embedded, inflate, menu, swatch } from './dom.js';
import { startInspector } from './inspector/inspector.js';
import { lookOf, shorten } from './theme.js';
import { whyView } from './why.js';

const SECTIONS = { cost: costView, curves: curvesView, inputs: inputsView, tools: toolsView, why: whyView };

function startCharts(data: ChartData): void {
  if (data.metrics.length === 0) return;
  const variants = data.variants.slice(1);
  const shown = new Set(variants.slice(0, SHOWN_AT_FIRST));
  let [metric] = data.metrics;

  function draw(): void {
    const view: View = { data, shown, metric: metric.key, metricLabel: metric.label };
    for (const [id, content] of Object.entries(SECTIONS)) {
      document.getElementById(`${id}-view`)?.replaceChildren(...content(view));
    }
  }

  const metricMenu = menu(
    'Metric',
    data.metrics.map(({ label }) => label),
    0,
    (index) => {
      metric = data.metrics[index];
      draw();
    },
  );
  const switches = variants.map((variant, index) =>
    checkbox([swatch(lookOf(index + 1).colour), shorten(variant, 48)], shown.has(variant), (checked) => {
      shown[checked ? 'add' : 'delete'](variant);
      draw();
    }),
  );
  document.getElementById('choices')?.append(metricMenu, box('variants', ...switches));
  draw();
}

async function start(): Promise<void> {
  startCharts(await inflate(embedded('chart-data')).json());
  await startInspector();
  document.body.dataset.ready = 'true';
}

void start();
