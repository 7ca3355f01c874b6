import type { ChromaFormat, ColourMatrix, Picture, VideoFormat } from '../../picture/picture.js';
import { planeSizes } from '../../picture/picture.js';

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

/** The visible part of a coded picture. */
export function cropPicture(coded: Picture, format: VideoFormat): Picture {
  const planes = planeSizes(format).map(({ width, height }, index) => {
    const plane = coded.planes[index];
    if (plane.width === width && plane.height === height) return plane;
    const samples = new Uint16Array(width * height);
    for (let y = 0; y < height; y++)
      samples.set(plane.samples.subarray(y * plane.width, y * plane.width + width), y * width);
    return { width, height, samples };
  });
  return { planes };
}
