// H.266's planar, DC and 65 directions (8.4.5.2.6), in its numbering. A rectangle swaps the directions that point past
// the end of its shorter side for wide angles on the longer one. Luma is interpolated with four taps, sharp or soft by
// size and direction. Samples near the top and left edges are then drawn towards the line (PDPC).
import {
  ALL_SIDES,
  definePredictor,
  kernelModule,
  type Mode,
  type PluginContext,
  type Predictor,
  z,
} from 'intralab/plugin';
import { sampleAddress } from '../../shared/addresses.js';
import { coarsest, h266Directions } from '../angular/directions.js';
import { Plans } from './plans.js';
import { DC, PLANAR } from './recipes.js';

/** See assembly/index.ts. */
interface IntraKernels {
  predict(plan: number, corner: number, mode: number, out: number): void;
  score(plan: number, corner: number, source: number, modes: number, count: number, costs: number): void;
}

const KERNELS = kernelModule<IntraKernels>(new URL('kernels.wasm', import.meta.url));

const UNDIRECTED: readonly Mode[] = [
  { name: 'planar', role: 'planar' },
  { name: 'dc', role: 'dc' },
];

const options = z.object({
  pdpc: z.boolean().default(true).describe('Correct the samples near the top and left edges'),
  wideAngles: z.boolean().default(true).describe("Turn a rectangle's directions to span its diagonal"),
  modesBySize: z
    .partialRecord(z.enum(['4', '8', '16', '32', '64', '128']), z.int().min(0).max(65))
    .default({})
    .describe('Fewer directions for luma regions by their longer side, such as { "4": 33 }'),
});

function createIntra(context: PluginContext<z.output<typeof options>>, pdpc: boolean): Predictor {
  const { kernels, format } = context;
  const { wideAngles, modesBySize } = context.options;
  const wasm = kernels.link(KERNELS);
  const plans = new Plans(kernels, format.bitDepth, { wideAngles, pdpc });
  const directions = h266Directions();
  const coarsestFirst = coarsest(directions, [...directions.keys()], undefined);
  return {
    modes: [...UNDIRECTED, ...directions],
    listed: true,
    offers(width, height, channel) {
      const side = String(Math.max(width, height)) as keyof typeof modesBySize;
      const kept = coarsestFirst.slice(0, channel === 'luma' ? modesBySize[side] : undefined);
      return [PLANAR, DC, ...kept.map((index) => UNDIRECTED.length + index)];
    },
    predict(mode, block, line, out) {
      wasm.predict(plans.addressFor(block, line), sampleAddress(line, line.corner), mode, out.address);
    },
    score(block, line, source, { address, count, costs }) {
      const corner = sampleAddress(line, line.corner);
      wasm.score(plans.addressFor(block, line), corner, source.address, address, count, costs.byteOffset);
    },
    withoutEdgeFilters: () => createIntra(context, false),
  };
}

export default definePredictor({
  name: 'vvc-intra',
  version: '1',
  description: "H.266's planar, DC and 65 directions, with wide angles, four taps and PDPC",
  options,
  sides: ALL_SIDES,
  create: (context) => createIntra(context, context.options.pdpc),
});
