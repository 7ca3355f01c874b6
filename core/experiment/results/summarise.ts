import { sha256 } from '../hash.js';
import type { Outcome } from '../jobs/job.js';
import type { Design } from '../plan/plan.js';
import {
  type Ablation,
  type Comparison,
  type KeptStream,
  METRICS,
  RESULTS_FORMAT_VERSION,
  type Summary,
  type VariantSummary,
} from '../summary.js';
import { breakdowns } from './breakdowns.js';
import { compare } from './compare.js';
import { buildCurves } from './curves.js';
import { withoutRepeats } from './repeats.js';
import { toolShares } from './tool-shares.js';

/** All that goes into a results folder. */
export interface Results {
  readonly summary: Summary;
  /** By the `file` of each of the summary's `streams`. */
  readonly streams: ReadonlyMap<string, Uint8Array>;
}

function addTotals(
  ablation: Omit<Ablation, 'totals'>,
  comparisons: readonly Comparison[],
  inputs: Design['inputs'],
): Ablation {
  const onBase = (name: string) =>
    comparisons.find(({ variant, against }) => variant === name && against === ablation.base);
  const columns = [ablation.joint, ...ablation.tools.map(({ alone }) => alone)].map(onBase);
  const totals: Ablation['totals'] = {};
  for (const metric of METRICS) {
    const measured = inputs.flatMap((input, index) => {
      const rates = columns.map((column) => column?.inputs[index].metrics[metric]?.bdRate);
      return !input.outsideOverall && rates.every((rate) => typeof rate === 'number') ? { input, rates } : [];
    });
    const complete = withoutRepeats(measured, ({ input }) => input).map(({ rates }) => rates);
    if (complete.length === 0) continue;
    const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / complete.length;
    totals[metric] = {
      sum: total(complete.flatMap(([, ...alone]) => alone)),
      joint: total(complete.map(([joint]) => joint)),
      inputs: complete.length,
    };
  }
  return { ...ablation, totals };
}

/** Streams are named by content, so a new run never overwrites a file that an older summary still points to. */
function keptStreams({ cells, inspector }: Design, outcomes: ReadonlyMap<string, Outcome>) {
  const list: KeptStream[] = [];
  const files = new Map<string, Uint8Array>();
  for (const { variant, input, qp, jobs } of cells) {
    const outcome = outcomes.get(jobs[0].key);
    if (!outcome || 'error' in outcome || !outcome.stream) continue;
    if (!inspector.variants.includes(variant) || !inspector.inputs.includes(input) || !inspector.qps.includes(qp))
      continue;
    const bytes = Buffer.from(outcome.stream, 'base64');
    const file = `streams/${sha256(bytes).slice(0, 16)}.bin`;
    list.push({ variant, input, qp, file });
    files.set(file, bytes);
  }
  return { list, files };
}

export function summarise(design: Design, outcomes: ReadonlyMap<string, Outcome>): Results {
  const curves = buildCurves(design, outcomes);
  const allCurves = [...curves.values()].flatMap((byInput) => [...byInput.values()]);
  const results = allCurves.flatMap((curve) => curve.results);
  const variants = new Map(design.variants.map((variant) => [variant.name, variant]));
  const named = (name: string) => variants.get(name) as VariantSummary;
  const comparisons = design.comparisons.map(({ variant, against }) =>
    compare(design, curves, named(against), named(variant)),
  );
  const machines = new Map(
    [...new Set(results.map(({ machine }) => machine))].map((one) => [JSON.stringify(one), one]),
  );
  const streams = keptStreams(design, outcomes);
  const summary: Summary = {
    formatVersion: RESULTS_FORMAT_VERSION,
    name: design.name,
    description: design.description,
    code: design.code,
    method: design.method,
    psnrMean: design.psnrMean,
    preset: design.preset,
    repeat: results.reduce((fewest, { repeat }) => Math.min(fewest, repeat), results[0]?.repeat ?? 1),
    machines: [...machines.values()],
    inputs: design.inputs,
    variants: design.variants,
    comparisons,
    ablation: design.ablation && addTotals(design.ablation, comparisons, design.inputs),
    tools: toolShares(design, curves),
    breakdowns: breakdowns(design, outcomes),
    points: allCurves.flatMap(({ points }) => points),
    failures: allCurves.flatMap(({ failures }) => failures),
    streams: streams.list,
  };
  return { summary, streams: streams.files };
}
