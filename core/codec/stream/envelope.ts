// What a stream carries besides the coded pictures; none of it counts as rate. docs/streams.md gives the layout.
import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import { z } from 'zod';
import { StreamError } from '../../errors.js';
import type { Picture } from '../../picture/picture.js';

export const STREAM_VERSION = 1;

const MAGIC = 'iL';
const STOP_BYTE = 0x80;
const CHECK_BYTES = 4;
const PICTURE_HASH_SEI = 132;

const DESCRIPTION = z.strictObject({
  /** The visible size, where it is odd and HEVC's cropping cannot express it. */
  size: z.tuple([z.int().min(1), z.int().min(1)]).optional(),
  /** The plugin keys of the codec, unless it is HEVC. */
  plugins: z.record(z.string(), z.unknown()).optional(),
  versions: z.record(z.string(), z.string()).optional(),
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
    Uint8Array.of(STREAM_VERSION),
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
  if (version !== STREAM_VERSION || payload.at(-1) !== STOP_BYTE || !checkValue(text, parameterSets).equals(check)) {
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

/** The decoded picture hash SEI message, H.265 D.3.19, as MD5 over the whole coded picture. */
export function packChecksum(picture: Picture, bitDepth: number): Uint8Array {
  const digests = picture.planes.map(({ samples }) => {
    const hash = createHash('md5');
    for (let from = 0; from < samples.length; from += 1 << 16) {
      const piece = samples.subarray(from, from + (1 << 16));
      const bytes = Buffer.from((bitDepth > 8 ? piece.slice() : new Uint8Array(piece)).buffer);
      hash.update(bitDepth > 8 && endianness() === 'BE' ? bytes.swap16() : bytes);
    }
    return hash.digest();
  });
  return Buffer.concat([
    Uint8Array.of(PICTURE_HASH_SEI, 1 + 16 * digests.length, 0),
    ...digests,
    Uint8Array.of(STOP_BYTE),
  ]);
}

export function isChecksum(payload: Uint8Array): boolean {
  return payload[0] === PICTURE_HASH_SEI && payload[2] === 0;
}
