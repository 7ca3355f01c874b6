/** PGM and PPM, binary (P5, P6) and plain (P2, P3), with any maximum value. */
import { InputError } from '../errors.js';
import type { Raster } from './colour.js';
import { checkSize } from './layout.js';

const HASH = 0x23;
const isNewline = (byte: number) => byte === 0x0a || byte === 0x0d;
const isSpace = (byte: number) => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isDigit = (byte: number) => byte >= 0x30 && byte <= 0x39;

export function parseNetpbm(bytes: Buffer, name: string): { raster: Raster; notices: string[] } {
  const kind = bytes.toString('latin1', 0, 2);
  let at = 2;

  function skipComment(): void {
    if (bytes[at] !== HASH) return;
    while (at < bytes.length && !isNewline(bytes[at])) at++;
  }
  function skipBlanks(): void {
    for (skipComment(); isSpace(bytes[at]); skipComment()) at++;
  }
  function readNumber(): number {
    skipBlanks();
    if (at >= bytes.length) throw new InputError(`${name}: the image is cut short`);
    if (!isDigit(bytes[at])) throw new InputError(`${name}: expected a number at byte ${at}`);
    let value = 0;
    while (isDigit(bytes[at])) value = 10 * value + bytes[at++] - 0x30;
    return value;
  }

  const [width, height, max] = [readNumber(), readNumber(), readNumber()];
  checkSize(name, width, height);
  if (max < 1 || max > 65_535) throw new InputError(`${name}: the maximum value ${max} is not from 1 to 65535`);
  const channels = kind === 'P3' || kind === 'P6' ? 3 : 1;
  const count = width * height * channels;
  const isPlain = kind === 'P2' || kind === 'P3';
  const sampleBytes = max > 255 && !isPlain ? 2 : 1;

  // One blank ends the header. A header written on Windows ends in two, which shows in the file's length.
  skipComment();
  const endsInCrLf = bytes.toString('latin1', at, at + 2) === '\r\n' && bytes.length - at - 2 >= count * sampleBytes;
  at += endsInCrLf ? 2 : 1;
  if (bytes.length - at < count * sampleBytes) throw new InputError(`${name}: the image is cut short`);

  const samples = new (max > 255 ? Uint16Array : Uint8Array)(count);
  for (let i = 0; i < count; i++) {
    const value = isPlain ? readNumber() : sampleBytes === 2 ? 256 * bytes[at++] + bytes[at++] : bytes[at++];
    if (value > max) throw new InputError(`${name}: a sample of ${value} is above the maximum value ${max}`);
    samples[i] = value;
  }
  skipBlanks();
  const notices = at < bytes.length ? [`only the first image is read; ${bytes.length - at} bytes follow it`] : [];
  return { raster: { width, height, channels, max, samples }, notices };
}
