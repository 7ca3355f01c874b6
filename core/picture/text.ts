import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '../errors.js';
import { fileError } from './file-error.js';

export interface TextOptions {
  /** Larger files are refused. Default: 64 MiB. */
  readonly maxBytes?: number;
  /** Reads a file that is not Unicode as Latin-1, for callers to whom only its ASCII matters. Default: refuse it. */
  readonly allowLegacy?: boolean;
  /** Hears that `allowLegacy` took effect. */
  readonly onLegacy?: () => void;
  /** Is given such a file with U+FFFD for each byte that is not UTF-8. It is read so if the caller can do without them. */
  readonly canLose?: (text: string) => boolean;
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Every line of the result ends in `\n`. */
export function readTextFile(path: string, options: TextOptions = {}): string {
  return decodeText(readBounded(path, options.maxBytes ?? 64 << 20), path, options);
}

/** The same for bytes already in memory; `name` is for messages. */
export function decodeText(bytes: Buffer, name: string, options: TextOptions = {}): string {
  const magic = bytes.toString('latin1', 0, 4);
  if (magic === 'PK\x03\x04' || magic === '\xd0\xcf\x11\xe0') {
    throw new InputError(`${name}: this is a workbook or an archive, not text. Save it as CSV or plain text.`);
  }
  const text = decodeUtf16(bytes, name) ?? decodeBytes(bytes, name, options);
  if (text.includes('\0')) throw new InputError(`${name}: this is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  return text.replace(/^\ufeff+/, '').replace(/\r*\n|\r/g, '\n');
}

/** Counts while reading, since a pipe has no size to ask for. */
function readBounded(path: string, maxBytes: number): Buffer {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const chunks: Buffer[] = [];
    for (let total = 0; total <= maxBytes; ) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      const count = readSync(file, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    throw new InputError(`${path}: the file is larger than the limit of ${maxBytes.toLocaleString('en')} bytes`);
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII in any config or CSV. */
function decodeUtf16(bytes: Buffer, name: string): string | undefined {
  if (bytes.length < 2) return undefined;
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (!little && !big) return undefined;
  if (bytes.length % 2) throw new InputError(`${name}: this is not text, or is UTF-16 that ends within a character`);
  return (little ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
}

function decodeBytes(bytes: Buffer, name: string, options: TextOptions): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const latin1 = bytes.toString('latin1');
  if (options.allowLegacy) {
    options.onLegacy?.();
    return latin1;
  }
  if (options.canLose?.(bytes.toString('utf8').replaceAll('\r', '\n'))) return bytes.toString('utf8');
  const line = latin1.split(/\r*\n|\r/).findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  throw new InputError(`${name}: line ${line} is not UTF-8, and its code page cannot be told. Save the file as UTF-8.`);
}
