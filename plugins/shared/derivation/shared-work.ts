import type { Kernels, PluginContext } from 'intralab/plugin';
import { Mixer } from './mixer.js';
import { Odds } from './odds.js';
import { TemplateCosts } from './template-costs.js';

interface SharedWork {
  readonly costs: TemplateCosts;
  readonly odds: Odds;
  readonly mixer: Mixer;
}

const byCodec = new WeakMap<Kernels, SharedWork>();

/** The tools of one codec share these, so that each block is measured once. */
export function sharedWork(context: PluginContext<unknown>): SharedWork {
  const { kernels, format } = context;
  const known = byCodec.get(kernels);
  if (known) return known;
  const costs = new TemplateCosts(kernels);
  const work = { costs, odds: new Odds(costs, format.bitDepth), mixer: new Mixer(context) };
  byCodec.set(kernels, work);
  return work;
}
