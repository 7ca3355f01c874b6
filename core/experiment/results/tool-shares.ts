import type { ToolUse } from '../../codec/trace.js';
import { addUse } from '../jobs/job.js';
import type { Design } from '../plan/plan.js';
import type { ToolShare, VariantSummary } from '../summary.js';
import type { Curves } from './curves.js';

/** The share of such a plugin is what it changes from the base's own, which therefore has none. */
const MEASURED_AGAINST_BASE = ['padder', 'reference-lines'];

/** A plugin that is never used is a finding, so these get a row of zeros rather than none. */
function expectedTools(variant: VariantSummary): string[] {
  if (variant.kind !== 'codec') return [];
  const { plugins, departures } = variant;
  // Shards without `departures` have traced only the predictors in full.
  const isTraced = (kind: string, name: string) =>
    departures ? !MEASURED_AGAINST_BASE.includes(kind) || departures.includes(name) : kind === 'predictor';
  return plugins.filter(({ kind, name }) => kind !== 'base' && isTraced(kind, name)).map(({ name }) => name);
}

export function toolShares(design: Design, curves: Curves): ToolShare[] {
  return design.variants.flatMap((summary) => {
    const variant = summary.name;
    const uses = new Map<string, ToolUse>();
    const total = { lumaArea: 0, chromaArea: 0, bits: 0 };
    for (const { name, format, frames } of design.inputs) {
      const { points = [], results = [] } = curves.get(variant)?.get(name) ?? {};
      const area = points.length * frames * format.width * format.height;
      total.lumaArea += area;
      total.chromaArea += format.chroma === '400' ? 0 : area;
      total.bits += points.reduce((sum, { bits }) => sum + bits, 0);
      for (const { tools = {} } of results) {
        for (const tool in tools) uses.set(tool, addUse(tools[tool], uses.get(tool)));
      }
    }
    for (const name of total.bits > 0 ? expectedTools(summary) : []) {
      if (!uses.has(name)) uses.set(name, { lumaArea: 0, chromaArea: 0, bits: 0 });
    }
    const share = (use: ToolUse, key: keyof ToolUse) => (total[key] > 0 ? use[key] / total[key] : 0);
    return [...uses]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([tool, use]) => ({
        variant,
        tool,
        lumaArea: share(use, 'lumaArea'),
        chromaArea: share(use, 'chromaArea'),
        bits: share(use, 'bits'),
      }));
  });
}
