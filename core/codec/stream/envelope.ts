// What a stream carries besides the coded pictures; none of it counts as rate. docs/streams.md gives the layout.
import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import { z } from 'zod';
import { StreamError } from '../../errors.js';
import type { Picture } from '../../picture/picture.js';

/** A stream that keeps to its standard names no plugins, and still has version 1. */
export const STREAM_VERSION = 2;

const MAGIC = 'iL';
const STOP_BYTE = 0x80;
const CHECK_BYTES = 4;

const DESCRIPTION = z.strictObject({
  /** The visible size, where it is odd and a standard's cropping cannot express it. */
  size: z.tuple([z.int().min(1), z.int().min(1)]).optional(),
  /** The keys of the codec that decide decoding, unless it conforms. */
  plugins: z.record(z.string(), z.unknown()).optional(),
  versions: z.record(z.string(), z.string()).optional(),
  /** By plugin, the digests of its models. */
  weights: z.record(z.string(), z.array(z.string()).readonly()).optional(),
});

export type Description = z.output<typeof DESCRIPTION>;

function checkValue(text: Uint8Array, parameterSets: readonly Uint8Array[]): Buffer {
  return createHash('md5')
    .update(Buffer.concat([text, ...parameterSets]))
    .digest()
    .subarray(0, CHECK_BYTES);
}

/** The check value also covers the parameter sets, which no picture's checksum fully does. */
export function packDescription(description: Description, parameterSets: readonly Uint8Array[]): Uint8Array {
  const text = Buffer.from(JSON.stringify(description));
  return Buffer.concat([
    Buffer.from(MAGIC),
    Uint8Array.of(description.plugins ? STREAM_VERSION : 1),
    checkValue(text, parameterSets),
    text,
    Uint8Array.of(STOP_BYTE),
  ]);
}

export function isDescription(payload: Uint8Array): boolean {
  return Buffer.from(payload.subarray(0, MAGIC.length)).toString('latin1') === MAGIC;
}

export function unpackDescription(payload: Uint8Array, parameterSets: readonly Uint8Array[]): Description {
  const version = payload[MAGIC.length];
  if (version > STREAM_VERSION) {
    throw new StreamError(`the stream has format version ${version}, and this intralab reads up to ${STREAM_VERSION}`);
  }
  const checkAt = MAGIC.length + 1;
  const text = payload.subarray(checkAt + CHECK_BYTES, -1);
  const check = payload.subarray(checkAt, checkAt + CHECK_BYTES);
  if (!(version >= 1) || payload.at(-1) !== STOP_BYTE || !checkValue(text, parameterSets).equals(check)) {
    throw new StreamError("the stream's header is damaged: its check value does not match");
  }
  try {
    return DESCRIPTION.parse(JSON.parse(Buffer.from(text).toString()));
  } catch (cause) {
    throw new StreamError("the stream's description of its codec is not valid", { cause });
  }
}

/** The last unit of a stream. Without it, whole pictures could be cut off, moved or exchanged unnoticed. */
export class EndMarker {
  private count = 0;
  private readonly checksums = createHash('md5');

  /** Takes each picture's checksum in turn. */
  add(checksum: Uint8Array): void {
    this.count++;
    this.checksums.update(checksum);
  }

  payload(): Uint8Array {
    const payload = Buffer.alloc(4 + CHECK_BYTES + 1, STOP_BYTE);
    payload.writeUInt32BE(this.count);
    this.checksums.copy().digest().copy(payload, 4, 0, CHECK_BYTES);
    return payload;
  }
}

/** The MD5 of each plane of a coded picture, as the standards take it: above 8 bits, two bytes a sample, low first. */
export function planeDigests(picture: Picture, bitDepth: number): Uint8Array[] {
  return picture.planes.map(({ samples }) => {
    const hash = createHash('md5');
    for (let from = 0; from < samples.length; from += 1 << 16) {
      const piece = samples.subarray(from, from + (1 << 16));
      const bytes = Buffer.from((bitDepth > 8 ? piece.slice() : new Uint8Array(piece)).buffer);
      hash.update(bitDepth > 8 && endianness() === 'BE' ? bytes.swap16() : bytes);
    }
    return hash.digest();
  });
}
