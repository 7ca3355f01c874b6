import type { DependencyContainer } from 'tsyringe';
import { InputError } from '../errors.js';
import { Heap } from '../kernels/heap.js';
import { SimdKernels } from '../kernels/kernels.js';
import type { VideoFormat } from '../picture/picture.js';
import type { Probe } from '../plugin/block.js';
import type { PluginContext, PluginKind, PluginProducts } from '../plugin/definition.js';
import { tsyringe } from '../plugin/injection.js';
import type { Predictor } from '../plugin/predictor.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { FORMAT, KERNELS, OPTIONS, PREDICTORS, PROBE, REPORT, type SampleFormat, SYNTAX } from '../plugin/tokens.js';
import { PredictionBlock } from './block.js';
import { Contexts } from './entropy/contexts.js';
import { DeblockingFilter } from './filters/deblocking.js';
import { SaoFilter } from './filters/sao.js';
import { Frame } from './frame.js';
import { ModeSet } from './modes.js';
import { Partitions } from './partitions.js';
import { Prediction } from './prediction.js';
import { Scans } from './scans.js';
import {
  type CodecConfig,
  type CodecSetup,
  type NamedPredictor,
  type PluginChoice,
  SETUP,
  TOOLS,
  type Tools,
} from './setup.js';
import { ChromaModeSyntax } from './syntax/chroma-mode.js';
import { LumaModeSyntax } from './syntax/luma-mode.js';
import { ResidualSyntax } from './syntax/residual.js';
import { SaoSyntax } from './syntax/sao.js';
import { TreeSyntax } from './syntax/tree.js';
import { ToolLog } from './tool-log.js';
import { Transform } from './transform.js';

type Service = new (...services: never[]) => unknown;

/** What both the encoder and the decoder use. Each class is its own token. */
const SHARED_SERVICES: readonly Service[] = [
  ModeSet,
  Partitions,
  Prediction,
  Transform,
  LumaModeSyntax,
  ChromaModeSyntax,
  ResidualSyntax,
  TreeSyntax,
  SaoSyntax,
  DeblockingFilter,
  SaoFilter,
];

function createPlugin<Kind extends PluginKind>(
  codec: DependencyContainer,
  registry: PluginRegistry,
  kind: Kind,
  { use, ...options }: PluginChoice,
  earlier: readonly NamedPredictor[] = [],
): PluginProducts[Kind] {
  const scope = codec.createChildContainer();
  const report = codec.resolve(ToolLog).reporter(use);
  scope.registerInstance(OPTIONS, options);
  scope.registerInstance(REPORT, report);
  scope.registerInstance(
    PREDICTORS,
    earlier.map(({ predictor }) => predictor),
  );
  const context: PluginContext<Record<string, unknown>> = {
    options,
    report,
    format: scope.resolve(FORMAT),
    kernels: scope.resolve(KERNELS),
    syntax: scope.resolve(SYNTAX),
    resolve: (token) => scope.resolve(token as symbol),
  };
  try {
    const product = registry.get(kind, use).definition.create(context);
    if (typeof product !== 'object' || product === null) throw new Error('create() must return an object');
    if (product instanceof Promise) {
      product.catch(() => {});
      throw new Error("create() must not be async; await at the file's top level instead");
    }
    return product as PluginProducts[Kind];
  } catch (cause) {
    // A plain error is a refusal. A TypeError or the like is a fault in the plugin, and needs its stack.
    if (cause instanceof Error && cause.constructor !== Error && !(cause instanceof InputError)) throw cause;
    throw new InputError(`plugin "${use}": ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}

/** A replacement is signalled as the replaced predictor was, unless it says otherwise. Its samples are its own. */
function inheriting(own: Predictor, replaced: Predictor): Predictor {
  return {
    modes: own.modes,
    listed: own.listed ?? replaced.listed,
    likelyModes: own.likelyModes ?? replaced.likelyModes,
    offers: own.offers?.bind(own) ?? replaced.offers?.bind(replaced),
    applies: own.applies?.bind(own) ?? replaced.applies?.bind(replaced),
    code: own.code?.bind(own) ?? replaced.code?.bind(replaced),
    direction: own.direction?.bind(own) ?? replaced.direction?.bind(replaced),
    predict: own.predict.bind(own),
    score: own.score?.bind(own),
    scoreIsEstimate: own.scoreIsEstimate,
    withoutEdgeFilters: own.withoutEdgeFilters?.bind(own),
    hevc: own.hevc,
  };
}

function createPredictors(codec: DependencyContainer, registry: PluginRegistry, config: CodecConfig): NamedPredictor[] {
  const predictors: NamedPredictor[] = [];
  for (const choice of config.predictors) {
    for (const predictor of [createPlugin(codec, registry, 'predictor', choice, predictors)].flat()) {
      if (!Array.isArray(predictor.modes) || typeof predictor.predict !== 'function') {
        throw new InputError(`plugin "${choice.use}": a predictor needs a list of modes and a predict()`);
      }
      const place = predictors.findIndex((earlier) => earlier.predictor === predictor.replaces);
      if (predictor.replaces === undefined) {
        predictors.push({ name: choice.use, predictor });
      } else if (place < 0 || predictor.modes.length !== predictor.replaces.modes.length) {
        throw new InputError(`plugin "${choice.use}": it can replace only an injected predictor with the same modes`);
      } else {
        predictors[place] = { name: predictors[place].name, predictor: inheriting(predictor, predictor.replaces) };
      }
    }
  }
  return predictors;
}

/**
 * One codec's container: its memory, its plugins, and one instance of each shared and each given service.
 * Services are created in order, so each may inject those before it, and contexts are declared in a fixed order.
 */
export function createCodec(
  setup: CodecSetup,
  registry: PluginRegistry,
  services: readonly Service[] = [],
): DependencyContainer {
  const { format, codec: config } = setup;
  const codec = tsyringe.container.createChildContainer();
  const add = (service: Service): void =>
    void codec.registerInstance(service as never, codec.resolve(service as never));
  const heap = new Heap(Frame.bytesFor(format));
  codec.registerInstance(SETUP, setup);
  codec.registerInstance(FORMAT, { bitDepth: format.bitDepth, chroma: format.chroma });
  codec.registerInstance(Heap, heap);
  codec.registerInstance(KERNELS, new SimdKernels(heap, format.bitDepth));
  for (const service of [Contexts, Scans, ToolLog]) add(service);
  codec.registerInstance(SYNTAX, codec.resolve(Contexts).syntax);

  const tools: Omit<Tools, 'predictors'> & { predictors: NamedPredictor[] } = {
    partitioner: createPlugin(codec, registry, 'partitioner', config.partitioner),
    padder: createPlugin(codec, registry, 'padder', config.padder),
    referenceLines: createPlugin(codec, registry, 'reference-lines', config.referenceLines),
    predictors: [],
  };
  if (tools.referenceLines.choices && !tools.referenceLines.predict) {
    throw new InputError(`plugin "${config.referenceLines.use}": reference lines with choices need a predict()`);
  }
  codec.registerInstance(TOOLS, tools);
  add(Frame);
  codec.register<Probe>(PROBE, { useClass: PredictionBlock });
  tools.predictors.push(...createPredictors(codec, registry, config));

  for (const service of [...SHARED_SERVICES, ...services]) add(service);
  codec.resolve(Contexts).seal();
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
  createCodec({ codec, format, qp: 32 }, registry);
}
