import { z } from 'zod';
import { parseFrameRate } from './layout.js';
import { MAX_PICTURE_SIDE } from './picture.js';

const side = z.int().min(1).max(MAX_PICTURE_SIDE);

/** People write a chroma format with or without quotes. */
function chromaFormat<const Name extends `${number}`>(names: readonly Name[]) {
  return z
    .literal([...names, ...names.map(Number)], `expected one of ${names.join(', ')}`)
    .transform((value) => String(value) as Name);
}

const rawSchema = z.strictObject({
  width: side.optional().describe('Width in luma samples'),
  height: side.optional().describe('Height in luma samples'),
  chroma: chromaFormat(['400', '420', '422', '444']).optional().describe('Chroma format of the file; default 420'),
  bitDepth: z.int().min(8).max(16).optional().describe('Bits a sample in the file; default 8'),
  frameRate: z
    .union([z.number(), z.string()])
    .refine((rate) => parseFrameRate(String(rate)) !== undefined, 'expected a frame rate such as 50 or "30000/1001"')
    .optional()
    .describe('Frames a second, such as 50 or "30000/1001"; default 25'),
  planes: z
    .enum(['ycbcr', 'rgb', 'gbr', 'bgr'])
    .optional()
    .describe('What the planes of the file are, in their order; default ycbcr'),
  interlaced: z.boolean().optional().describe('Whether each frame holds two fields; default false'),
});

/** How input files are read. Every key is optional, and parsing a parsed value changes nothing. */
export const sourceOptionsSchema = z.strictObject({
  raw: rawSchema.optional().describe('The format of raw YUV files, where their names do not give it'),
  chroma: chromaFormat(['400', '420', '444'])
    .optional()
    .describe('Chroma format to code; default: that of a video, 420 for a colour image, 400 for a grey one'),
  bitDepth: z.literal([8, 10]).optional().describe('Bit depth to code; default: 8 for 8-bit files, otherwise 10'),
  matrix: z
    .enum(['bt709', 'bt601', 'bt2020'])
    .optional()
    .describe('Matrix that turns an image into YCbCr (default bt709), or that a video already uses'),
  range: z
    .enum(['limited', 'full'])
    .optional()
    .describe('Range that an image is converted to, or that a video without a range tag has; default limited'),
});

export type RawFormat = z.output<typeof rawSchema>;
export type SourceOptions = z.output<typeof sourceOptionsSchema>;
