import type { injectable as injectableOfTsyringe, inject as injectOfTsyringe } from 'tsyringe';
import type { Kernels } from '../kernels/kernels.js';
import type { Models } from '../network/contract.js';
import type { BitDepth, ChromaFormat } from '../picture/picture.js';
import type { Layout } from './base.js';
import type { Channel, Probe } from './block.js';
import { tsyringe } from './injection.js';
import type { TreeNode } from './partitioner.js';
import type { Predictor } from './predictor.js';
import type { Syntax } from './syntax.js';

export const inject: typeof injectOfTsyringe = tsyringe.inject;
export const injectable: typeof injectableOfTsyringe = tsyringe.injectable;

/** Names a service of type `T` in a codec's container. */
export type Token<T> = symbol & { readonly service?: T };

export function token<T>(name: string): Token<T> {
  return Symbol(name);
}

export interface SampleFormat {
  readonly bitDepth: BitDepth;
  readonly chroma: ChromaFormat;
}

/** Notes, for the results, that the plugin shaped the current block; a detail is listed as `name:detail`. */
export type Report = (detail?: string) => void;

/** The data of the predictor's last region of a channel before this one, in coding order and in this slice. */
export type LastData = (region: TreeNode, channel: Channel) => unknown;

export const FORMAT: Token<SampleFormat> = token('FORMAT');
export const KERNELS: Token<Kernels> = token('KERNELS');
export const SYNTAX: Token<Syntax> = token('SYNTAX');
/** The plugin's validated options. */
export const OPTIONS: Token<unknown> = token('OPTIONS');
export const REPORT: Token<Report> = token('REPORT');
/** Loads trained networks. */
export const MODELS: Token<Models> = token('MODELS');
/** The predictors that come before this plugin in the codec's list; for a mode coding or a transform, all of them. */
export const PREDICTORS: Token<readonly Predictor[]> = token('PREDICTORS');
/** A new probe each time it is resolved. Only predictors can have one. */
export const PROBE: Token<Probe> = token('PROBE');
/** The data that the plugin last signalled. Only predictors can have it. */
export const LAST_DATA: Token<LastData> = token('LAST_DATA');
/** The picture's size and its coding tree units. A base, an entropy model and a partitioner come too early for it. */
export const LAYOUT: Token<Layout> = token('LAYOUT');
/** The QPs of Y, Cb and Cr, and of a joint chroma residual. A base comes too early for them. */
export const PLANE_QPS: Token<readonly number[]> = token('PLANE_QPS');
