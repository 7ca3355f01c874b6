import type { Summary, ToolShare } from '../experiment/summary.js';
import { showsAllTools } from '../legacy/first-results.js';

/**
 * The shares that bear on the experiment's question: those of the predictors, which divide the picture among them, and
 * those of the plugins in which some variant departs from its base.
 */
export function leadingTools({ tools, variants }: Summary): ToolShare[] {
  const codecs = variants.filter((variant) => variant.kind === 'codec');
  if (showsAllTools(codecs)) return tools;
  const departing = new Set(codecs.flatMap(({ departures = [] }) => departures));
  const predictors = new Set(
    codecs.flatMap(({ plugins }) => plugins.flatMap(({ kind, name }) => (kind === 'predictor' ? name : []))),
  );
  return tools.filter(({ tool }) => predictors.has(tool) || departing.has(tool.split(':')[0]));
}
