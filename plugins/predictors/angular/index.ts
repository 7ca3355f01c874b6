// Directional prediction (US 9,313,502; H.265 8.4.4.2.6). A sample follows the direction (dx, 32) or (32, dy) to the
// reference line, and copies the sample there or interpolates between its neighbours. The defaults are HEVC's.
import {
  ALL_SIDES,
  type Block,
  definePredictor,
  type PluginContext,
  PREDICTORS,
  type Predictor,
  type RayTable,
  type ReferenceLine,
  z,
} from 'intralab/plugin';
import { shapeIndex } from '../../shared/shape-index.js';
import { angularModes, coarsest, fitsShape, h266Directions } from './directions.js';
import { SHARP_TAPS, SMOOTH_TAPS, wantsSmoothing } from './filters.js';

const options = z.object({
  directions: z.literal([33, 65]).default(33).describe('Directions of a square block'),
  modesBySize: z
    .partialRecord(z.enum(['4', '8', '16', '32', '64']), z.int().min(0).max(65))
    .default({})
    .describe('Fewer directions for luma regions by their longer side, such as { "4": 17 }'),
  wideAngles: z
    .literal([true, false, 'h266'])
    .default(false)
    .describe("Turn a rectangle's directions to span its diagonal; 'h266' takes that standard's exact slopes"),
  interpolation: z.enum(['linear', 'four-tap']).default('linear').describe('Between luma reference samples'),
  likelyModes: z.literal([3, 6]).default(3).describe('Length of the list of likely modes'),
  smoothing: z.boolean().default(true).describe('Smooth the nearest reference line by block size and direction'),
  edgeFilters: z.boolean().default(true).describe('Correct the first row or column of the two straight directions'),
});

function createAngular(context: PluginContext<z.output<typeof options>>, edgeFilters: boolean): Predictor {
  const { kernels, format } = context;
  const { directions, modesBySize, wideAngles, interpolation, likelyModes, smoothing } = context.options;
  const modes = angularModes(directions, wideAngles);
  const sharp = kernels.createTaps(SHARP_TAPS);
  const soft = kernels.createTaps(SMOOTH_TAPS);
  const tables = new Array<RayTable | undefined>(3 * 64).fill(undefined);

  function createRays({ width, height, plane }: Block, isFarther: boolean): RayTable {
    // As in H.266, a farther luma line is read unsmoothed, which gives the encoder a sharper prediction to choose.
    const maySmooth = smoothing && !isFarther && (plane === 0 || format.chroma === '444');
    return kernels.createRays(
      modes.map(({ fromLeft, slope }) => {
        const smooth = maySmooth && wantsSmoothing(slope, width * height);
        if (interpolation === 'four-tap' && plane === 0 && slope % 32 !== 0) {
          return { fromLeft, slope, taps: smooth ? soft : sharp };
        }
        return {
          fromLeft,
          slope,
          smooth,
          edgeFilter: edgeFilters && slope === 0 && plane === 0 && width < 32 && height < 32,
        };
      }),
    );
  }

  function raysFor(block: Block, line: ReferenceLine): RayTable {
    const isFarther = block.plane === 0 && line.distance > 0;
    const slot = (isFarther ? 128 : block.plane === 0 ? 0 : 64) + shapeIndex(block);
    tables[slot] ??= createRays(block, isFarther);
    return tables[slot];
  }

  const isHevcSet = directions === 33 && !wideAngles && Object.values(modesBySize).every((count) => count === 33);
  return {
    modes,
    listed: true,
    likelyModes,
    hevc: isHevcSet && interpolation === 'linear' && likelyModes === 3 && smoothing && edgeFilters,
    offers(width, height, channel) {
      const all = [...modes.keys()];
      if (channel === 'chroma') return all;
      const fitting = wideAngles ? all.filter((mode) => fitsShape(modes[mode], width, height)) : all;
      const count = modesBySize[String(Math.max(width, height)) as keyof typeof modesBySize];
      return coarsest(modes, fitting, count);
    },
    predict: (mode, block, line, out) => kernels.angular(line, raysFor(block, line), mode, out),
    score: (block, line, source, batch) => kernels.scoreAngular(line, raysFor(block, line), source, batch),
    withoutEdgeFilters: () => createAngular(context, false),
  };
}

export default definePredictor({
  name: 'angular',
  version: '1',
  description: "Directional modes: HEVC's 33, fewer by block size, or VVC's 65 with wide angles and four taps",
  options,
  sides: ALL_SIDES,
  create(context) {
    if (context.resolve(PREDICTORS).some(({ modes }) => modes.includes(h266Directions()[0]))) {
      throw new Error("vvc-intra has these directions already; set that predictor's modesBySize, or leave it out");
    }
    const { directions, modesBySize, wideAngles, edgeFilters } = context.options;
    if (wideAngles === 'h266' && directions !== 65) throw new Error("wideAngles 'h266' needs 65 directions");
    const tooMany = Object.entries(modesBySize).find(([, count]) => count > directions);
    if (tooMany) throw new Error(`modesBySize gives size ${tooMany[0]} ${tooMany[1]} of only ${directions} directions`);
    return createAngular(context, edgeFilters);
  },
});
