// H.265 7.3.1.2 and table 7-1.
import type { Nal } from 'intralab/plugin';

export const NalType = {
  idrWithLeading: 19,
  idr: 20,
  videoParameters: 32,
  sequenceParameters: 33,
  pictureParameters: 34,
  suffixSei: 40,
  // The rest are types that H.265 leaves unspecified, and that its decoders ignore.
  description: 52,
  end: 57,
  /** A private slice whose NxN units send each mode just before its block. */
  sightedIdr: 58,
} as const;

/**
 * A stream that is not HEVC sends each standard unit under an unspecified type, so that a standard decoder finds
 * nothing to show.
 */
export const PRIVATE_TYPES: ReadonlyMap<number, number> = new Map([
  [NalType.videoParameters, 53],
  [NalType.sequenceParameters, 54],
  [NalType.pictureParameters, 55],
  [NalType.idr, 60],
  [NalType.suffixSei, 59],
]);

/** The payload type of the decoded picture hash, H.265 D.3.19. */
export const PICTURE_HASH_SEI = 132;

/** In the base layer and the lowest sub-layer. */
export function headerOf(type: number): number {
  return (type << 9) | 1;
}

export function typeOf({ header }: Nal): number {
  return (header >> 9) & 63;
}
