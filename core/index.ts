// The public API, `intralab`. Whatever is exported here is promised for good.
export type { Clip, DecodeOptions, EncodeOptions, EncodeResult } from './clip.js';
export { decode, encode } from './clip.js';
export { InputError } from './errors.js';
export type { BdResult, RatePoint } from './metrics/bd-rate.js';
export { bdRate } from './metrics/bd-rate.js';
export type { Picture, VideoFormat } from './picture/picture.js';
export type { ExperimentOptions, Summary } from './run.js';
export { runExperiment } from './run.js';
