// NAL unit headers (H.266 7.3.1.2), and the message that holds a picture's checksum.
import type { Nal } from 'intralab/plugin';

export const NalType = {
  /** The types of slices run up to this, and from `idrWithLeading` to `gdr`. */
  rasl: 3,
  idrWithLeading: 7,
  idr: 8,
  cra: 9,
  gdr: 10,
  operatingPoint: 12,
  vps: 14,
  sps: 15,
  pps: 16,
  prefixAps: 17,
  suffixAps: 18,
  pictureHeader: 19,
  endOfSequence: 21,
  prefixSei: 23,
  suffixSei: 24,
  // The rest are types that H.266 leaves unspecified, and that its decoders ignore.
  description: 28,
  formerEnd: 29,
  private: 30,
  /** Types 28 and 29 would open one more picture unit, which has no slice (H.266 7.4.2.4). */
  end: 31,
} as const;

/** The types that our own streams have. */
export const OWN_TYPES: readonly number[] = [
  NalType.sps,
  NalType.pps,
  NalType.prefixAps,
  NalType.pictureHeader,
  NalType.idr,
  NalType.suffixSei,
];

export function headerOf(type: number): number {
  return (type << 3) | 1;
}

/** A stream that does not conform sends them all under one unspecified type. The temporal id tells them apart. */
export function privateHeaderOf(type: number): number {
  return headerOf(NalType.private) + OWN_TYPES.indexOf(type);
}

export function typeOf(header: number): number {
  return (header >> 3) & 31;
}

/** With the two bits before it, which are 0 in any unit that is not to be ignored. */
export function layerOf(header: number): number {
  return header >> 8;
}

export const LAST_LAYER = 55;

export function isSlice(type: number): boolean {
  return type <= NalType.rasl || (type >= NalType.idrWithLeading && type <= NalType.gdr);
}

export function isIdr(type: number): boolean {
  return type === NalType.idr || type === NalType.idrWithLeading;
}

const PICTURE_HASH = 132;
const MD5 = 0;

/** The decoded picture hash message of H.274. */
export function packDigests(digests: readonly Uint8Array[]): Uint8Array {
  const bytes = digests.flatMap((digest) => [...digest]);
  return Uint8Array.of(PICTURE_HASH, 2 + bytes.length, MD5, digests.length === 1 ? 0x80 : 0, ...bytes, 0x80);
}

/** The MD5s among a unit's messages (7.3.6), if it has any. */
export function findDigests({ payload }: Nal): Uint8Array | undefined {
  let at = 0;
  const readNumber = (): number => {
    const start = at;
    while (payload[at] === 255) at++;
    return 255 * (at - start) + payload[at++];
  };
  while (at + 2 < payload.length) {
    const [type, size] = [readNumber(), readNumber()];
    if (type === PICTURE_HASH && payload[at] === MD5) return payload.subarray(at + 2, at + size);
    at += size;
  }
  return undefined;
}
