import type { DependencyContainer } from 'tsyringe';
import { InputError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import { SimdKernels } from '../kernels/kernels.js';
import { ModelLibrary } from '../network/library.js';
import type { VideoFormat } from '../picture/picture.js';
import type { Probe } from '../plugin/block.js';
import { USUAL_SIDES } from '../plugin/definition.js';
import { tsyringe } from '../plugin/injection.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { FORMAT, KERNELS, LAYOUT, PLANE_QPS, PROBE, type SampleFormat, SYNTAX } from '../plugin/tokens.js';
import { PredictionBlock } from './block.js';
import { Contexts } from './entropy/contexts.js';
import { Frame } from './frame.js';
import { LoopFilters } from './loop-filters.js';
import { ModeSet } from './modes.js';
import { Padding } from './padding.js';
import { Partitions } from './partitions.js';
import { Prediction } from './prediction.js';
import { Recoding } from './recoding.js';
import { Reconstruction } from './reconstruction.js';
import { type CodecConfig, type CodecSetup, SETUP, TOOLS, type Tools } from './setup.js';
import { Blindness } from './syntax/blindness.js';
import { ChromaModeSyntax } from './syntax/chroma-mode.js';
import { LevelFlags } from './syntax/level-flags.js';
import { LumaModeSyntax } from './syntax/luma-mode.js';
import { TransformSyntax } from './syntax/transforms.js';
import { TreeSyntax } from './syntax/tree.js';
import { ToolLog } from './tool-log.js';
import { ToolMaker } from './tools.js';

type Service = new (...services: never[]) => unknown;

/** What both the encoder and the decoder use. Each class is its own token. */
const SHARED_SERVICES: readonly Service[] = [
  ModeSet,
  Partitions,
  Prediction,
  Reconstruction,
  Recoding,
  Blindness,
  LumaModeSyntax,
  ChromaModeSyntax,
  LevelFlags,
  TransformSyntax,
  TreeSyntax,
  LoopFilters,
];

/** Creates the plugins in the order of the table of kinds, with the services that the later ones may ask for. */
function createTools(codec: DependencyContainer, setup: CodecSetup, registry: PluginRegistry): Tools {
  const maker = new ToolMaker(codec, registry, setup);
  const heap = codec.resolve(Heap);
  const models = new ModelLibrary(heap, registry.modelPlaces, setup.weights);
  codec.registerInstance(ModelLibrary, models);
  const base = maker.one('base');
  codec.registerInstance(PLANE_QPS, [...base.planeQps, base.planeQps[1]].slice(0, 4));
  codec.resolve(Contexts).use(maker.one('entropy'), setup.codec.entropy.use);

  const partitioner = maker.one('partitioner');
  const frame = new Frame(setup, partitioner, heap);
  maker.blockSides = partitioner.blockSides ?? USUAL_SIDES;
  heap.blockSize = frame.blockSize;
  codec.registerInstance(Frame, frame);
  codec.registerInstance(LAYOUT, frame.layout());

  const padder = maker.one('padder');
  const basePadder = maker.fromBase('padder', padder);
  const referenceLines = maker.one('reference-lines');
  if (referenceLines.choices && !referenceLines.predict) {
    throw new InputError(`plugin "${setup.codec.referenceLines.use}": reference lines with choices need a predict()`);
  }
  codec.registerInstance(Padding, new Padding(padder, referenceLines));
  codec.register<Probe>(PROBE, { useClass: PredictionBlock });

  const predictors = maker.listPredictors();
  const modeCoding = maker.modeCoding();
  const transforms = maker.list('transform');
  if (!transforms[0]?.product.implies || transforms[0].product.impliesForSome) {
    throw new InputError('transforms: the first must imply one for every block');
  }
  maker.requireSides(transforms[0]);
  const residual = maker.one('residual');
  const { carriedFilters } = registry.base(setup.codec.base.use).stream;
  const loopFilters = maker.list('loop-filter').map((filter) => {
    if (filter.product.visit) maker.requireSides(filter);
    return {
      ...filter,
      isCarried: carriedFilters.includes(filter.name) && registry.get('loop-filter', filter.name).builtIn,
    };
  });
  return {
    base,
    partitioner,
    padder,
    basePadder,
    referenceLines,
    predictors,
    modeCoding,
    transforms,
    residual,
    loopFilters,
    plugins: maker.used,
    weights: models.seal(),
  };
}

/**
 * One codec's container: its memory, its plugins, and one instance of each shared and each given service.
 * Services are created in order, so each may inject those before it.
 */
export function createCodec(
  setup: CodecSetup,
  registry: PluginRegistry,
  services: readonly Service[] = [],
): DependencyContainer {
  const { format } = setup;
  const codec = tsyringe.container.createChildContainer();
  const add = (service: Service): void =>
    void codec.registerInstance(service as never, codec.resolve(service as never));
  const heap = new Heap(Frame.bytesFor({ ...format, ...setup.codedSize }));
  codec.registerInstance(SETUP, setup);
  codec.registerInstance(FORMAT, { bitDepth: format.bitDepth, chroma: format.chroma });
  codec.registerInstance(Heap, heap);
  codec.registerInstance(KERNELS, new SimdKernels(heap, format.bitDepth));
  for (const service of [Contexts, ToolLog]) add(service);
  codec.registerInstance(SYNTAX, codec.resolve(Contexts).syntax);
  codec.registerInstance(TOOLS, createTools(codec, setup, registry));
  for (const service of SHARED_SERVICES) add(service);
  codec.resolve(Contexts).seal();
  for (const service of services) add(service);
  return codec;
}

/** Throws an InputError if the plugins refuse each other or these samples. */
export function checkCodec(codec: CodecConfig, registry: PluginRegistry, samples: SampleFormat): void {
  const format: VideoFormat = {
    bitDepth: samples.bitDepth,
    chroma: samples.chroma,
    width: 64,
    height: 64,
    frameRate: [25, 1],
    fullRange: false,
    matrix: 'unspecified',
  };
  createCodec({ codec, format, qp: 32 }, registry).resolve(Heap).release();
}
