/** The longest side of a picture, in luma samples. */
export const MAX_PICTURE_SIDE = 16_384;

export type ChromaFormat = '400' | '420' | '444';
export type BitDepth = 8 | 10;
export type ColourMatrix = 'bt709' | 'bt601' | 'bt2020' | 'unspecified';

/** What all pictures of a clip share. Every field survives encoding and decoding. */
export interface VideoFormat {
  /** Visible size in luma samples; may be odd. */
  readonly width: number;
  readonly height: number;
  readonly chroma: ChromaFormat;
  readonly bitDepth: BitDepth;
  /** Frames a second, as numerator and denominator. */
  readonly frameRate: readonly [number, number];
  readonly fullRange: boolean;
  readonly matrix: ColourMatrix;
  /** Set where 4:2:0 chroma is known to lie in the middle of its four luma samples, as when intralab made it from RGB. */
  readonly chromaSiting?: 'centre';
}

/** Samples in raster order, rows packed without gaps. */
export interface Plane {
  readonly width: number;
  readonly height: number;
  readonly samples: Uint16Array;
}

/** Y alone for 4:0:0, otherwise Y, Cb and Cr. */
export interface Picture {
  readonly planes: readonly Plane[];
}

/** The size of each plane. Subsampled chroma rounds up: a 37×23 picture has 19×12 chroma. */
export function planeSizes(format: Pick<VideoFormat, 'width' | 'height' | 'chroma'>): Omit<Plane, 'samples'>[] {
  const { width, height, chroma } = format;
  const luma = { width, height };
  if (chroma === '400') return [luma];
  const colour = chroma === '420' ? { width: (width + 1) >> 1, height: (height + 1) >> 1 } : luma;
  return [luma, colour, colour];
}

/** A picture with every sample zero. */
export function createPicture(format: Pick<VideoFormat, 'width' | 'height' | 'chroma'>): Picture {
  return {
    planes: planeSizes(format).map((size) => ({
      width: size.width,
      height: size.height,
      samples: new Uint16Array(size.width * size.height),
    })),
  };
}
