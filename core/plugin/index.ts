// The public plugin API, `intralab/plugin`. Whatever is exported here is promised for good.
export { z } from 'zod';
export { StreamError } from '../errors.js';
export type { Bases, Matrix } from '../kernels/bases.js';
export type { CodecMemory, SampleBuffer, ValueBuffer } from '../kernels/heap.js';
export type { Kernels, Ray, RayTable, ScoreBatch, Taps } from '../kernels/kernels.js';
export type { ReferenceLine } from '../kernels/line-buffer.js';
export type { KernelModule } from '../kernels/modules.js';
export { kernelModule } from '../kernels/modules.js';
export type {
  Dump,
  DumpArray,
  Example,
  InputSize,
  Model,
  Models,
  Network,
  NetworkOptions,
  Shape,
  Tensor,
} from '../network/contract.js';
export type { BitDepth, ChromaFormat, ColourMatrix, VideoFormat } from '../picture/picture.js';
export { MAX_PICTURE_SIDE } from '../picture/picture.js';
export type { Base, CodecParts, Layout, Standard, UnitSteps, UsedPlugin } from './base.js';
export { MUST_HAVE_LEVELS } from './base.js';
export type { Block, Channel, Direction, PlaneView, Probe } from './block.js';
export type { Decision, KnownMode } from './decision.js';
export type { BaseDefinition, PluginContext, PluginDefinition, Sides } from './definition.js';
export {
  ALL_SIDES,
  defineBase,
  defineEntropy,
  defineLoopFilter,
  defineModeCoding,
  definePadder,
  definePartitioner,
  definePredictor,
  defineReferenceLines,
  defineResidual,
  defineTransform,
} from './definition.js';
export type { Entropy } from './entropy.js';
export type { EffortLimits, SearchLimits } from './limits.js';
export type { Ctu, FilterParameters, FilterPicture, FilterSearch, LoopFilter, PicturePlane } from './loop-filter.js';
export type { LikelyList, ModeCoding, ModeTable } from './mode-coding.js';
export { AS_LUMA } from './mode-coding.js';
export type { Gap, Gaps, Padder } from './padder.js';
export type { Effort, Inheritance, Partitioner, SearchProgress, Split, TreeNode, TreeRule } from './partitioner.js';
export { NO_SPLIT, QUAD_SPLIT } from './partitioner.js';
export type { Mode, Predictor, Proposal, SourceSearch } from './predictor.js';
export type { DirectCoder, PredictedBlock, Recoder, TreeBin } from './recoder.js';
export type { LinePrediction, ReferenceLines } from './reference-lines.js';
export type { Levels, Residual, ScanKind, Tradeoff } from './residual.js';
export type { Settings } from './settings.js';
export type {
  Nal,
  PictureData,
  PictureReading,
  SliceData,
  StreamFormat,
  StreamReader,
  StreamWriter,
} from './stream.js';
export type { Coder, ContextStart, Counter, FlagElement, IndexElement, NumberElement, Syntax } from './syntax.js';
export type { LastData, Report, SampleFormat, Token } from './tokens.js';
export {
  FORMAT,
  inject,
  injectable,
  KERNELS,
  LAST_DATA,
  LAYOUT,
  MODELS,
  OPTIONS,
  PLANE_QPS,
  PREDICTORS,
  PROBE,
  REPORT,
  SYNTAX,
} from './tokens.js';
export type { JointMap, ResidualMap, Transform, TransformBlock, TransformChoice } from './transform.js';
export { SHAPE_COUNT } from './transform.js';
