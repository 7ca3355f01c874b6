// The public plugin API, `intralab/plugin`. Whatever is exported here is promised for good.
export { z } from 'zod';
export type { SampleBuffer } from '../kernels/heap.js';
export type { Kernels, Ray, RayTable, ScoreBatch, Taps } from '../kernels/kernels.js';
export type { ReferenceLine } from '../kernels/line-buffer.js';
export type { Block, Channel, Direction, PlaneView, Probe } from './block.js';
export type { PluginContext, PluginDefinition } from './definition.js';
export { definePadder, definePartitioner, definePredictor, defineReferenceLines } from './definition.js';
export type { Gap, Gaps, Padder } from './padder.js';
export type { Effort, Inheritance, Partitioner, SearchProgress, Split, TreeNode, TreeRule } from './partitioner.js';
export { NO_SPLIT, QUAD_SPLIT } from './partitioner.js';
export type { Mode, Predictor } from './predictor.js';
export type { LinePrediction, ReferenceLines } from './reference-lines.js';
export type { Coder, FlagElement, IndexElement, Syntax } from './syntax.js';
export type { Report, SampleFormat, Token } from './tokens.js';
export { FORMAT, inject, injectable, KERNELS, OPTIONS, PREDICTORS, PROBE, REPORT, SYNTAX } from './tokens.js';
