// Annex B framing: start codes, a header of two bytes, and emulation prevention.
import { StreamError } from '../../errors.js';
import type { Nal } from '../../plugin/stream.js';

export interface FramedNal extends Nal {
  /** In the stream, start code included. */
  readonly size: number;
}

/** Parameter sets and the first unit of a picture take the long start code. */
export function packNal({ header, payload }: Nal, longStartCode: boolean): Uint8Array {
  const bytes = new Uint8Array(6 + payload.length + (payload.length >> 1));
  let length = longStartCode ? 3 : 2;
  bytes[length++] = 1;
  bytes[length++] = header >> 8;
  bytes[length++] = header & 255;
  let zeros = 0;
  for (let i = 0; i < payload.length; i++) {
    if (zeros >= 2 && payload[i] <= 3) {
      bytes[length++] = 3;
      zeros = 0;
    }
    bytes[length++] = payload[i];
    zeros = payload[i] === 0 ? zeros + 1 : 0;
  }
  return bytes.subarray(0, length);
}

const START_CODE = Uint8Array.of(0, 0, 1);
const ESCAPE = Uint8Array.of(0, 0, 3);

function unpackNal(bytes: Buffer, framing: number): FramedNal {
  if (bytes.length < 2) throw new StreamError('a NAL unit is cut short');
  const pieces: Buffer[] = [];
  let from = 2;
  for (let at = bytes.indexOf(ESCAPE, from); at >= 0; at = bytes.indexOf(ESCAPE, from)) {
    pieces.push(bytes.subarray(from, at + 2));
    from = at + 3;
  }
  const joined = Buffer.concat([...pieces, bytes.subarray(from)]);
  return {
    header: bytes.readUInt16BE(0),
    payload: new Uint8Array(joined.buffer, joined.byteOffset, joined.length),
    size: framing + bytes.length,
  };
}

function withoutTrailingZeros(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return bytes.subarray(0, end);
}

/** Splits a byte stream into units, holding no more than one at a time. */
export async function* readNals(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<FramedNal> {
  /** The unit so far, less its last two bytes, which may begin a start code and wait in `tail`. */
  let pieces: Buffer[] = [];
  let tail = Buffer.alloc(0);
  /** Bytes of the start code before the unit; 0 before the first. */
  let framing = 0;
  const notAStream = (): StreamError =>
    new StreamError('not a video stream that intralab reads: it does not begin with a start code');
  for await (const chunk of chunks) {
    let bytes = Buffer.concat([tail, chunk]);
    for (let at = bytes.indexOf(START_CODE); at >= 0; at = bytes.indexOf(START_CODE)) {
      const padded = Buffer.concat([...pieces, bytes.subarray(0, at)]);
      const unit = withoutTrailingZeros(padded);
      if (framing > 0) yield unpackNal(unit, framing);
      else if (unit.length > 0) throw notAStream();
      framing = 3 + padded.length - unit.length;
      pieces = [];
      bytes = bytes.subarray(at + 3);
    }
    const settled = bytes.subarray(0, Math.max(0, bytes.length - 2));
    if (framing === 0 && settled.some((byte) => byte !== 0)) throw notAStream();
    pieces.push(settled);
    tail = bytes.subarray(settled.length);
  }
  const rest = Buffer.concat([...pieces, tail]);
  if (framing === 0) throw rest.length === 0 ? new StreamError('the stream is empty') : notAStream();
  yield unpackNal(withoutTrailingZeros(rest), framing);
}
