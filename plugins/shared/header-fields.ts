// Values that the headers of H.265 and H.266 share.
import type { ChromaFormat, ColourMatrix } from 'intralab/plugin';

/** By chroma_format_idc; 4:2:2 is not coded. */
export const CHROMA_FORMATS: readonly (ChromaFormat | undefined)[] = ['400', '420', undefined, '444'];

/** matrix_coeffs, H.265 table E.5. */
export const MATRIX_CODES: Readonly<Record<ColourMatrix, number>> = { bt709: 1, unspecified: 2, bt601: 6, bt2020: 9 };

export function matrixFor(code: number): ColourMatrix {
  if (code === 5) return 'bt601';
  return (Object.keys(MATRIX_CODES) as ColourMatrix[]).find((matrix) => MATRIX_CODES[matrix] === code) ?? 'unspecified';
}

/** What a stream without timing information is taken to have. Unlike the readers' default, part of the format. */
export const IMPLIED_FRAME_RATE = [25, 1] as const;

/** The bits of an index into `count` things, such as a slice's address. */
export function addressBits(count: number): number {
  return 32 - Math.clz32(count - 1);
}

/** chroma_sample_loc_type for chroma in the middle of its four luma samples, H.265 figure E.1. */
export const CENTRED_CHROMA = 1;
