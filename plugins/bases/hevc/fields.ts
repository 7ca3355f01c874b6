// Values that the headers' writer and reader share.
import type { ChromaFormat, ColourMatrix } from 'intralab/plugin';

/** By chroma_format_idc; 4:2:2 is not coded. */
export const CHROMA_FORMATS: readonly (ChromaFormat | undefined)[] = ['400', '420', undefined, '444'];

/** matrix_coeffs, H.265 table E.5. */
export const MATRIX_CODES: Readonly<Record<ColourMatrix, number>> = { bt709: 1, unspecified: 2, bt601: 6, bt2020: 9 };

/** What a stream without timing information is taken to have. Unlike the readers' default, part of the format. */
export const IMPLIED_FRAME_RATE = [25, 1] as const;

/** Bits of slice_segment_address. */
export function addressBits(ctuCount: number): number {
  return 32 - Math.clz32(ctuCount - 1);
}

/** chroma_sample_loc_type for chroma in the middle of its four luma samples, H.265 figure E.1. */
export const CENTRED_CHROMA = 1;
