// Tells which of a preset's sequences a file holds, and which of them an experiment lacks.
import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { fileError } from '../../picture/file-error.js';
import { parseFrameRate } from '../../picture/layout.js';
import type { RawFormat } from '../../picture/options.js';
import { readRawName } from '../../picture/raw-name.js';
import { MAX_LINE_BYTES, parseY4mHeader, Y4M_MAGIC } from '../../picture/y4m.js';
import type { Preset, TestSequence } from '../file/presets.js';
import { isFile } from '../fingerprint.js';
import type { Summary } from '../summary.js';

/** What the header of a Y4M file says. Undefined for any other file. */
export function y4mFormat(path: string): RawFormat | undefined {
  if (!isFile(path)) return undefined;
  const head = Buffer.alloc(MAX_LINE_BYTES);
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const start = head.subarray(0, readSync(file, head));
    if (start.toString('latin1', 0, Y4M_MAGIC.length) !== Y4M_MAGIC) return undefined;
    const { width, height, chroma, bitDepth, frameRate } = parseY4mHeader(start, path, {}).stored;
    return { width, height, chroma, bitDepth, frameRate: frameRate.join('/') };
  } catch (error) {
    throw fileError(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export interface Recognition {
  readonly sequence?: TestSequence;
  /** The sequence's facts, where nothing else gives them. */
  readonly defaults: RawFormat;
  readonly notices: readonly string[];
}

/** A file is a sequence if it has its name, and nothing says that it has another size or chroma format. */
export function recognise(preset: Preset, path: string, given: RawFormat = {}): Recognition {
  const { title, facts } = readRawName(path);
  const stated: RawFormat = y4mFormat(path) ?? Object.assign({}, ...facts, given);
  const isVideo = !/\.(png|jpe?g|tiff?|webp|p[gpn]m)$/i.test(path);
  const fits = ({ width, height }: TestSequence) =>
    isVideo &&
    (stated.width ?? width) === width &&
    (stated.height ?? height) === height &&
    (stated.chroma ?? '420') === '420';
  const called = (word: string) =>
    preset.sequences.filter(({ name, alias }) => [name, alias].some((one) => one?.toLowerCase() === word));
  const named = [
    title,
    basename(path)
      .toLowerCase()
      .split(/[^a-z\d]/)[0],
  ]
    .map(called)
    .find((list) => list.length > 0);
  const [sequence, another] = named?.filter(fits) ?? [];
  if (!sequence || another) {
    const notices = [
      named
        ? `has the name of ${named[0].name}, but is not known to have its format`
        : 'is not one of the sequences of the preset',
    ];
    if (isVideo && stated.frameRate === undefined) notices.push('its frame rate is not given, so kbps assume 25');
    return { defaults: {}, notices };
  }

  const { width, height, bitDepth, frameRate } = sequence;
  const defaults = Object.entries({ width, height, bitDepth, frameRate }).filter(([key]) => !(key in stated));
  const [numerator, denominator] = parseFrameRate(String(stated.frameRate)) ?? [frameRate, 1];
  const notices: string[] = [];
  if (numerator !== frameRate * denominator) {
    notices.push(
      `has ${+(numerator / denominator).toFixed(3)} frames a second where the preset has ${frameRate}, which changes its kbps`,
    );
  }
  if ((stated.bitDepth ?? bitDepth) !== bitDepth)
    notices.push(`has ${stated.bitDepth} bits where the preset has ${bitDepth}`);
  return { sequence, defaults: Object.fromEntries(defaults), notices };
}

/** One sentence that names the missing sequences by class. */
export function describeMissing({ name, missing }: NonNullable<Summary['preset']>): string[] {
  const classes = [...new Set(missing.map((sequence) => sequence.class))];
  const namesIn = (group: string) => missing.flatMap((sequence) => (sequence.class === group ? sequence.name : []));
  const lists = classes.map((group) => `${namesIn(group).join(', ')} (class ${group})`);
  return missing.length > 0
    ? [`The inputs lack ${missing.length} of the sequences of ${name}: ${lists.join('; ')}.`]
    : [];
}
