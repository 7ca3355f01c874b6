import { z } from 'zod';

/** The codec keys that name no plugin. */
export const SETTINGS = z.object({
  effort: z.enum(['fast', 'standard', 'thorough']).default('standard').describe('How hard the encoder searches'),
  ctusPerSlice: z.int().min(0).default(0).describe('Coding tree units in a slice; 0 for one slice a picture'),
  rdoq: z.boolean().default(true).describe('Rate-distortion optimised quantisation'),
  signHiding: z.boolean().default(true).describe('Sign data hiding'),
  transformSkip: z.boolean().default(true).describe('Let small blocks skip the transform'),
  deblocking: z.boolean().default(true).describe('The deblocking filter'),
  sao: z.boolean().default(true).describe('Sample adaptive offset'),
});

/** `effort`, `ctusPerSlice` and `rdoq` are the encoder's alone: a decoder sees their defaults. */
export type Settings = Readonly<z.output<typeof SETTINGS>>;

/** The settings that decide how a stream is decoded. */
export const DECODER_SETTINGS = ['signHiding', 'transformSkip', 'deblocking', 'sao'] as const;
