// What a codec is built from, and the tokens under which its services find that.
import { z } from 'zod';
import type { VideoFormat } from '../picture/picture.js';
import type { Padder } from '../plugin/padder.js';
import type { Partitioner } from '../plugin/partitioner.js';
import type { Predictor } from '../plugin/predictor.js';
import type { ReferenceLines } from '../plugin/reference-lines.js';
import { type Token, token } from '../plugin/tokens.js';

/** The codec keys that name no plugin. */
export const SETTINGS = z.object({
  effort: z.enum(['fast', 'standard', 'thorough']).default('standard').describe('How hard the encoder searches'),
  ctusPerSlice: z.int().min(0).default(0).describe('Coding tree units in a slice; 0 for one slice a picture'),
  rdoq: z.boolean().default(true).describe('Rate-distortion optimised quantisation'),
  signHiding: z.boolean().default(true).describe('Sign data hiding'),
  transformSkip: z.boolean().default(true).describe('Let 4×4 blocks skip the transform'),
  deblocking: z.boolean().default(true).describe('The deblocking filter'),
  sao: z.boolean().default(true).describe('Sample adaptive offset'),
});

export const SINGLE_PLUGIN_KEYS = {
  padder: 'padder',
  partitioner: 'partitioner',
  referenceLines: 'reference-lines',
} as const;

/** A plugin's name and its options. */
export interface PluginChoice {
  readonly use: string;
  readonly [option: string]: unknown;
}

/** A codec with every default filled in. */
export interface CodecConfig extends Readonly<z.output<typeof SETTINGS>> {
  readonly predictors: readonly PluginChoice[];
  readonly padder: PluginChoice;
  readonly partitioner: PluginChoice;
  readonly referenceLines: PluginChoice;
}

export interface CodecSetup {
  readonly codec: CodecConfig;
  readonly format: VideoFormat;
  readonly qp: number;
}

export interface NamedPredictor {
  /** The plugin that brought the modes, even if another has since replaced the predictor. */
  readonly name: string;
  readonly predictor: Predictor;
}

/** The codec's plugins, created. */
export interface Tools {
  readonly predictors: readonly NamedPredictor[];
  readonly padder: Padder;
  readonly partitioner: Partitioner;
  readonly referenceLines: ReferenceLines;
}

export const SETUP: Token<CodecSetup> = token('SETUP');
export const TOOLS: Token<Tools> = token('TOOLS');
