/** The text lines of YUV4MPEG2: one header, then `FRAME` before each picture. */
import { InputError } from '../errors.js';
import { checkSize, DEFAULT_FRAME_RATE, packFrame, parseFrameRate, type StoredFormat } from './layout.js';
import type { SourceOptions } from './options.js';
import type { Picture, VideoFormat } from './picture.js';

export const Y4M_MAGIC = 'YUV4MPEG2';

/** The longest header or frame line, with its newline. */
export const MAX_LINE_BYTES = 65_536;

/** What the start of a video file says. */
export interface VideoHeader {
  readonly stored: StoredFormat;
  /** Bytes before the first frame. */
  readonly length: number;
  readonly notices: readonly string[];
}

/** Parses the header at the start of `head`, which holds `MAX_LINE_BYTES` bytes, a whole line or the whole file. */
export function parseY4mHeader(head: Buffer, name: string, options: SourceOptions): VideoHeader {
  const end = head.subarray(0, MAX_LINE_BYTES).indexOf('\n');
  if (end < 0) {
    const cause = head.length < MAX_LINE_BYTES ? 'is cut short' : `is longer than ${MAX_LINE_BYTES} bytes`;
    throw new InputError(`${name}: the Y4M header ${cause}`);
  }
  const tags = readTags(head.toString('latin1', Y4M_MAGIC.length, end), name);
  const [width, height] = ['W', 'H'].map((key) => {
    const value = tags.get(key);
    if (value === undefined) throw new InputError(`${name}: the Y4M header has no ${key} tag`);
    if (!/^\d+$/.test(value)) throw badTag(name, key + value, 'is not a size');
    return Number(value);
  });
  checkSize(name, width, height);

  const rate = tags.get('F') ?? '0:0';
  const frameRate = /^0:[01]$/.test(rate) ? DEFAULT_FRAME_RATE : parseFrameRate(rate);
  if (!frameRate) throw badTag(name, `F${rate}`, 'is not a frame rate');

  const notices: string[] = [];
  const tagged = tags.get('XCOLORRANGE=')?.toLowerCase();
  const range = tagged === 'full' || tagged === 'limited' ? tagged : options.range;
  if (options.range && range !== options.range) {
    notices.push(`the header says ${range} range, so the option "${options.range}" does not apply`);
  }
  const stored = {
    width,
    height,
    ...parseColourSpace(tags.get('C') ?? tags.get('XYSCSS=') ?? '420', name),
    frameRate,
    fullRange: range === 'full',
    matrix: options.matrix ?? 'unspecified',
    interlaced: /^[tbm]$/i.test(tags.get('I') ?? ''),
  } as const;
  return { stored, length: end + 1, notices };
}

/** Values by their key: one letter, or `XNAME=` for an extension. */
function readTags(line: string, name: string): Map<string, string> {
  const tags = new Map<string, string>();
  for (const tag of line.match(/[^ \t\r]+/g) ?? []) {
    const key = /^X\w+=/.exec(tag)?.[0] ?? tag[0];
    const value = tag.slice(key.length);
    const earlier = tags.get(key) ?? value;
    if (/^[WHCF]$/.test(key) && earlier !== value) throw badTag(name, tag, 'contradicts an earlier one');
    tags.set(key, value);
  }
  return tags;
}

function parseColourSpace(value: string, name: string): Pick<StoredFormat, 'chroma' | 'bitDepth'> {
  const match = /^(?:(420)(?:jpeg|mpeg2|paldv)|(420|422|444|mono)(?:p?(8|9|1[0-6]))?)$/.exec(value.toLowerCase());
  if (!match) throw badTag(name, `C${value}`, 'is not supported. Use 420, 422, 444 or mono, at 8 to 16 bits.');
  const chroma = (match[1] ?? match[2]) as '420' | '422' | '444' | 'mono';
  return { chroma: chroma === 'mono' ? '400' : chroma, bitDepth: Number(match[3] ?? 8) };
}

function badTag(name: string, tag: string, problem: string): InputError {
  return new InputError(`${name}: the Y4M tag ${JSON.stringify(tag.slice(0, 40))} ${problem}`);
}

/** The length of the `FRAME` line at the start of `head`, which is filled as for the header. `index` counts from 0. */
export function frameLineLength(head: Buffer, name: string, index: number): number {
  const start = head.toString('latin1', 0, 6);
  const end = head.subarray(0, MAX_LINE_BYTES).indexOf('\n');
  if (!'FRAME'.startsWith(start) && !/^FRAME[ \r\n]$/.test(start)) {
    throw new InputError(
      `${name}: no FRAME marker where frame ${index + 1} should start. The file is damaged, or its header is wrong.`,
    );
  }
  if (end >= 0) return end + 1;
  const cause = head.length < MAX_LINE_BYTES ? 'is incomplete' : `has a FRAME line over ${MAX_LINE_BYTES} bytes`;
  throw new InputError(`${name}: frame ${index + 1} ${cause}`);
}

export function y4mHeader(format: VideoFormat): Uint8Array {
  const { width, height, frameRate, chroma, bitDepth, fullRange } = format;
  const shallow = { '400': 'mono', '420': '420jpeg', '444': '444' };
  const deep = { '400': 'mono10', '420': '420p10', '444': '444p10' };
  const colour = (bitDepth === 8 ? shallow : deep)[chroma];
  const range = fullRange ? 'FULL' : 'LIMITED';
  return Buffer.from(`${Y4M_MAGIC} W${width} H${height} F${frameRate.join(':')} Ip C${colour} XCOLORRANGE=${range}\n`);
}

export function y4mFrame(picture: Picture, format: VideoFormat): Uint8Array {
  return Buffer.concat([Buffer.from('FRAME\n'), packFrame(picture, format.bitDepth)]);
}
