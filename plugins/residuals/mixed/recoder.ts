import {
  type DirectCoder,
  LAYOUT,
  type Levels,
  type PluginContext,
  type PredictedBlock,
  type Recoder,
  type TransformBlock,
  type TreeBin,
} from 'intralab/plugin';
import { stepOf } from '../../shared/quantiser-step.js';
import type { LevelModel } from '../../shared/vvc-levels/model.js';
import { transformSteps } from '../../shared/vvc-levels/steps.js';
import { LAST, LastPlace } from './last.js';
import { GROUP, MAGNITUDE, Magnitudes } from './magnitudes.js';
import type { Mixer, Model } from './mixer.js';
import { SIGN, Signs } from './signs.js';
import { Spectra } from './spectra.js';
import { INDEX, TREE, TreeBins } from './tree/bins.js';
import { Surroundings } from './tree/surroundings.js';

export type Element = 'last' | 'group' | 'magnitude' | 'sign' | 'tree' | 'index';

export class MixingRecoder implements Recoder {
  private readonly mixers: readonly Mixer[];
  private readonly spectra: Spectra;
  private readonly around: Surroundings;
  private readonly tree: TreeBins;
  private readonly last: LastPlace;
  private readonly magnitudes: Magnitudes;
  private readonly signs: Signs | undefined;
  readonly complete: Recoder['complete'];

  constructor(
    context: PluginContext<unknown>,
    private readonly model: LevelModel,
    predictsSigns: boolean,
    mixerOf: (element: Element, model: Model) => Mixer,
  ) {
    const { format, kernels, qp, resolve } = context;
    this.mixers = [
      mixerOf('last', LAST),
      mixerOf('group', GROUP),
      mixerOf('magnitude', MAGNITUDE),
      mixerOf('sign', SIGN),
      mixerOf('tree', TREE),
      mixerOf('index', INDEX),
    ];
    const [last, group, magnitude, sign, tree, index] = this.mixers;
    this.spectra = new Spectra(resolve(LAYOUT));
    this.around = new Surroundings(resolve(LAYOUT), Number(format.chroma === '420'), stepOf(qp, format.bitDepth));
    this.tree = new TreeBins(tree, index, this.around, qp);
    this.last = new LastPlace(last, this.spectra, this.around);
    this.magnitudes = new Magnitudes(magnitude, group, this.spectra, this.around);
    if (!predictsSigns) return;
    const signs = new Signs(sign, transformSteps(format.bitDepth, 1), format.bitDepth, kernels);
    this.signs = signs;
    this.complete = (coder: DirectCoder, block: TransformBlock, levels: Levels, predicted: PredictedBlock) =>
      signs.code(coder, block, this.model.scanOf(block), levels, predicted);
  }

  restart(): void {
    for (const mixer of this.mixers) mixer.restart();
    this.spectra.restart();
    this.around.restart();
    this.signs?.restart();
  }

  codeBin(coder: DirectCoder, bin: TreeBin, value: number): number | undefined {
    return this.tree.codeBin(coder, bin, value);
  }

  code(coder: DirectCoder, block: TransformBlock, levels: Levels): void {
    const { values } = levels;
    const scan = this.model.scanOf(block);
    this.spectra.gather(block);
    levels.count = 1 + this.last.code(coder, block, scan, Math.max(levels.count - 1, 0));
    this.magnitudes.code(coder, block, scan, levels);
    this.spectra.note(block, this.magnitudes.raster);
    this.tree.note(block, this.magnitudes.raster);
    for (let i = 0; !this.signs && i < levels.count; i++) {
      if (values[i] !== 0) values[i] = Math.abs(values[i]) * (1 - 2 * coder.bypass(Number(values[i] < 0), 1));
    }
  }
}
