/** `report.html`. The verdict and the conditions are plain HTML, so they show where scripts do not run. */
import {
  type Comparison,
  type Failure,
  METRICS,
  type Metric,
  type Summary,
  type VariantSummary,
} from '../../experiment/summary.js';
import { isOfFirstRelease } from '../../legacy/first-results.js';
import { kilobitsPerSecond } from '../../metrics/rates.js';
import { describeFormat } from '../../picture/layout.js';
import { classTables } from '../class-table.js';
import { leadingTools } from '../leading-tools.js';
import { comparisonName, listSome } from '../notes.js';
import { buildTable } from '../table.js';
import { inputTable, mainTables } from '../tables.js';
import type { ChartData, ComparisonData, FrameData } from './data.js';
import { html, type Markup, notesMarkup, tableMarkup } from './markup.js';
import { page } from './page.js';

const METRIC_NAMES: Readonly<Record<Metric, string>> = {
  psnr_y: 'Y PSNR',
  psnr_u: 'U PSNR',
  psnr_v: 'V PSNR',
  psnr_yuv: 'YUV PSNR',
  ssim: 'SSIM',
  ms_ssim: 'MS-SSIM',
  psnr_rgb: 'RGB PSNR',
  ms_ssim_rgb: 'RGB MS-SSIM',
};

/** The breakdowns of further variants would swell the page. The CSV files have them. */
const MAX_EXPLAINED = 200;

/** `frameNotes` say which streams the inspector could not decode. */
export function reportPage(summary: Summary, frames: readonly FrameData[], frameNotes: readonly string[]): string {
  const compared = summary.comparisons.length > 0;
  const byClass = classTables(summary);
  const sections: [id: string, title: string, content: Markup | false][] = [
    ['verdict', 'Verdict', html`${mainTables(summary).map(tableMarkup)}${failures(summary.failures)}`],
    ['classes', 'By class', byClass.length > 0 && html`${byClass.map(tableMarkup)}`],
    ['cost', 'Gain and cost', compared && html`<div id="cost-view"></div>`],
    ['curves', 'Rate and quality', summary.points.length > 0 && html`<div id="curves-view"></div>`],
    ['inputs', 'By input', compared && html`<div id="inputs-view"></div>`],
    ['tools', 'Tools in use', summary.tools.length > 0 && html`<div id="tools-view"></div>`],
    ['why', 'Why a tool gains', Boolean(summary.breakdowns?.length) && html`<div id="why-view"></div>`],
    [
      'inspector',
      'Inspector',
      frames.length + frameNotes.length > 0 && html`${notesMarkup(frameNotes)}<div id="inspector-view"></div>`,
    ],
    ['conditions', 'Conditions', conditions(summary)],
  ];
  const shown = sections.filter(([, , content]) => content);
  const render = (...ids: string[]) =>
    shown.map(
      ([id, title, content]) => ids.includes(id) && html`<section id="${id}"><h2>${title}</h2>\n${content}</section>\n`,
    );
  const body = html`<main>
<header>
<h1>${summary.name}</h1>
${summary.description && html`<p class="description">${summary.description}</p>`}
<nav>${shown.map(([id, title]) => html`<a href="#${id}">${title}</a>`)}</nav>
</header>
${render('verdict', 'classes')}
<noscript>The charts and the inspector need JavaScript.</noscript>
<div><div id="choices"></div>
${render('cost', 'curves', 'inputs', 'tools', 'why')}</div>
${render('inspector', 'conditions')}</main>`;
  return page(summary.name, body, frames, chartData(summary));
}

function comparisonData(summary: Summary, comparison: Comparison): ComparisonData {
  const { variant, against, overall, timeCaveat } = comparison;
  const inputs = comparison.inputs.map(({ input, metrics }) => {
    const drawn = Object.entries(metrics).map(([metric, { bdRate, warnings }]) => [metric, { bdRate, warnings }]);
    return { input, metrics: Object.fromEntries(drawn) };
  });
  const [name, table] = [comparisonName(comparison), inputTable(summary, comparison)];
  return { variant, against, overall, timeCaveat, inputs, name, table };
}

export function chartData(summary: Summary): ChartData {
  const measured = METRICS.filter((key) => summary.points.some(({ quality }) => quality[key] !== undefined));
  const explained = new Set(summary.variants.slice(0, MAX_EXPLAINED).map(({ name }) => name));
  return {
    method: summary.method,
    metrics: measured.map((key) => ({ key, label: METRIC_NAMES[key] })),
    variants: summary.variants.map(({ name }) => name),
    inputs: summary.inputs.map((input) => ({
      name: input.name,
      pixels: input.format.width * input.format.height * input.frames,
      kbpsPerBit: input.frames > 1 ? kilobitsPerSecond(1, input) : undefined,
    })),
    points: summary.points.map(({ variant, input, qp, bits, quality }) => ({ variant, input, qp, bits, quality })),
    comparisons: summary.comparisons.map((comparison) => comparisonData(summary, comparison)),
    tools: summary.tools,
    leadingTools: [...new Set(leadingTools(summary).map(({ tool }) => tool))],
    breakdowns: summary.breakdowns?.filter(({ variant }) => explained.has(variant)) ?? [],
  };
}

function failures(all: readonly Failure[]): Markup[] {
  const byVariant = new Map<string, Failure[]>();
  for (const failure of all) {
    if (!byVariant.get(failure.variant)?.push(failure)) byVariant.set(failure.variant, [failure]);
  }
  return [...byVariant].map(([variant, failed]) => {
    const places = listSome(failed.map(({ input, qp }) => `${input} at QP ${qp}`));
    return html`<details class="failure"><summary>${variant} failed on ${places}</summary><pre>${failed[0].message}</pre></details>`;
  });
}

/** The anchor in full; another codec by what it changes. */
function describeVariant(variant: VariantSummary, anchor: VariantSummary): string {
  if (variant.kind === 'imported') return [`points from ${variant.csv}`, ...(variant.notices ?? [])].join('; ');
  if (variant.kind === 'outside') return `outside encoder: ${variant.encode.join(' ')}`;
  const base = variant !== anchor && anchor.kind === 'codec' ? anchor.codec : {};
  const changes = Object.entries(variant.codec)
    .map(([key, value]) => [key, JSON.stringify(value)])
    .filter(([key, text]) => text !== JSON.stringify(base[key]))
    .map(([key, text]) => `${key}: ${text.replace(/"(\w+)":/g, '$1: ').replace(/,(?=\S)/g, ', ')}`);
  return changes.join('; ') || 'the same as the anchor';
}

function conditions(summary: Summary): Markup {
  const { code, method, repeat, machines, variants, inputs } = summary;
  const systems = new Set(machines.map(({ cpu, os, node }) => `${cpu} (${os}, Node ${node})`));
  const variantTable = buildTable<VariantSummary>(
    'Variants',
    [
      { header: 'variant', cell: ({ name }) => name },
      { header: 'QPs', numeric: true, cell: ({ qps }) => qps.join(', ') },
      {
        header: "settings (a variant's, where they differ from the anchor's)",
        cell: (variant) => describeVariant(variant, variants[0]),
      },
    ],
    variants,
  );
  const inputsTable = buildTable<Summary['inputs'][number]>(
    'Inputs',
    [
      { header: 'input', cell: (input) => input.name + (input.class ? ` (${input.class})` : '') },
      { header: 'coded as', cell: ({ format }) => describeFormat(format) },
      { header: 'colour', cell: ({ format }) => `${format.fullRange ? 'full' : 'limited'} range, ${format.matrix}` },
      { header: 'frames', numeric: true, cell: ({ frames }) => String(frames) },
      { header: 'notices', cell: ({ notices }) => notices.join('; ') },
    ],
    inputs,
  );
  const timing = `CPU time was measured ${repeat === 1 ? 'once' : `${repeat} times`} on ${listSome(systems)}.`;
  return html`<p>intralab ${code.version}, code ${code.hash.slice(0, 12)}. BD-rate is by ${method} for each input, then
the mean; its 95% interval is ${isOfFirstRelease(summary) ? 'a bootstrap' : "Student's t"} over inputs. ${systems.size > 0 && timing}</p>
${[variantTable, inputsTable].map(tableMarkup)}`;
}
