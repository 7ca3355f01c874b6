/** Raw planar video has no header: its format comes from the options, then the file's name, then the defaults. */
import { basename, dirname } from 'node:path';
import { InputError } from '../errors.js';
import { checkSize, chromaName, DEFAULT_FRAME_RATE, parseFrameRate } from './layout.js';
import type { RawFormat, SourceOptions } from './options.js';
import { type Doubt, readRawName } from './raw-name.js';
import type { VideoHeader } from './y4m.js';

const FLAGS: Readonly<Record<keyof RawFormat, string>> = {
  width: 'size',
  height: 'size',
  chroma: 'raw-chroma',
  bitDepth: 'raw-bit-depth',
  frameRate: 'fps',
  planes: 'raw-planes',
  interlaced: 'interlaced',
};

const howToGive = (key: keyof RawFormat) => `--${FLAGS[key]} (raw.${key} in an experiment)`;

/** `head` is the start of the file, for telling 8-bit data from deeper data that nobody declared. */
export function rawHeader(head: Buffer, name: string, options: SourceOptions): VideoHeader {
  const { facts, doubts, otherLayout } = readRawName(name);
  const given = options.raw ?? {};
  if (otherLayout && given.planes === undefined) {
    throw new InputError(
      `${name}: the name says ${otherLayout}, but raw video must be planar and little-endian. Convert it to Y4M ` +
        `with ffmpeg or, if the name misleads, set ${howToGive('planes')}.`,
    );
  }
  const notices: string[] = [];
  const pick = <Key extends keyof RawFormat>(key: Key): RawFormat[Key] => {
    const values = [...new Set(facts.flatMap((part) => part[key] ?? []))];
    if (given[key] === undefined) {
      if (values.length < 2) return values[0] as RawFormat[Key];
      throw new InputError(`${name}: the name gives ${key} as both ${values.join(' and ')}. Set ${howToGive(key)}.`);
    }
    if (values.length === 1 && String(values[0]) !== String(given[key])) {
      notices.push(`read with ${key} ${given[key]} as asked, though the name says ${values[0]}`);
    }
    return given[key];
  };

  const [width, height] = [pick('width'), pick('height')];
  if (width === undefined || height === undefined) {
    throw new InputError(
      `${name}: the size of this raw YUV is unknown. Put it in the name (Clip_1920x1080_50.yuv), ` +
        'or set --size 1920x1080 (raw.width and raw.height in an experiment).',
    );
  }
  checkSize(name, width, height);
  const [planes, bitDepth] = [pick('planes'), pick('bitDepth')];
  const rgb = planes === 'ycbcr' ? undefined : planes;
  const chroma = pick('chroma') ?? (rgb && '444');
  if (rgb && chroma && chroma !== '444') throw new InputError(`${name}: RGB planes cannot be ${chromaName(chroma)}`);
  for (const doubt of doubts) {
    if (given[doubt.key] === undefined) checkDoubt(name, doubt, { chroma, bitDepth, planes });
  }
  if (bitDepth === undefined && looksDeep(head)) {
    throw new InputError(
      `${name}: the samples look two bytes wide, but no bit depth is given. ` +
        `Put it in the name (_10bit), or set ${howToGive('bitDepth')}.`,
    );
  }
  if (chroma === undefined) notices.push(...folderNotices(name));
  const stored = {
    width,
    height,
    chroma: chroma ?? '420',
    bitDepth: bitDepth ?? 8,
    frameRate: parseFrameRate(String(pick('frameRate'))) ?? DEFAULT_FRAME_RATE,
    fullRange: options.range === 'full',
    matrix: options.matrix ?? (rgb ? 'bt709' : 'unspecified'),
    interlaced: pick('interlaced'),
    rgb,
  } as const;
  return { stored, length: 0, notices };
}

/** Refuses the file unless the rest of its name settles the doubt. */
function checkDoubt(name: string, { word, key, inTitle }: Doubt, known: RawFormat): void {
  if (key === 'planes') {
    // RGB is never subsampled, so beside 4:2:0 the word only tells where the file came from.
    if (known.planes || (known.chroma && known.chroma !== '444')) return;
    throw new InputError(
      `${name}: the name has "${word}", so the file may be RGB, and it does not tell the order of the planes. ` +
        `Set ${howToGive(key)} to rgb, gbr or bgr, or to ycbcr if it is not RGB.`,
    );
  }
  const value = known[key];
  const repeatsValue = word.match(/\d+/g)?.every((digits) => digits === String(value));
  if (value !== undefined && (inTitle || repeatsValue)) return;
  const assumed = key === 'chroma' ? chromaName(known.chroma ?? '420') : `${known.bitDepth ?? 8}-bit`;
  throw new InputError(`${name}: the name has "${word}", so the file may not be ${assumed}. Set ${howToGive(key)}.`);
}

/** Sets of sequences are often filed by chroma format, but a folder's name is too weak a sign to act on. */
function folderNotices(path: string): string[] {
  const folder = basename(dirname(path));
  const hints = /(^|[^a-z\d]|yuv)(4[-_.:]?(2[-_.:]?2|4[-_.:]?4)|rgb)(p\d*)?($|[^a-z\d])/i.test(folder);
  return hints ? [`read as 4:2:0, though its folder is called "${folder}"; set ${howToGive('chroma')} to be sure`] : [];
}

/** In data of 9 to 12 bits every second byte is below 16, while the bytes between take any value. */
function looksDeep(head: Buffer): boolean {
  let hasLargeLowByte = false;
  for (let i = 0; i + 1 < head.length; i += 2) {
    if (head[i + 1] >= 16) return false;
    hasLargeLowByte ||= head[i] >= 32;
  }
  return hasLargeLowByte && head.length >= 64;
}
