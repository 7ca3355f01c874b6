/** Raw planar YUV has no header: its format comes from the options, then the file's name, then the defaults. */
import { basename, extname } from 'node:path';
import { InputError } from '../errors.js';
import { checkSize, DEFAULT_FRAME_RATE, parseFrameRate, type StoredChroma } from './layout.js';
import type { SourceOptions } from './options.js';
import type { VideoHeader } from './y4m.js';

type RawFormat = NonNullable<SourceOptions['raw']>;

const NAMED_SIZES = new Map([
  ['qcif', '176x144'],
  ['cif', '352x288'],
  ['4cif', '704x576'],
]);

/** Pixel formats, by ffmpeg's names and FourCCs, whose samples are packed, reordered or otherwise subsampled. */
const OTHER_LAYOUT =
  /^(nv(12|16|21|24|42)|yv(12|16|24)|yuy2|(yuyv|yvyu|uyvy)(422)?|ayuv|(p[024]1[026]|y[24]1[06])(le)?|v210|(yuvj?|i)(410|411|440)p?.*|yuva\d.*|(rgb|bgr)(24|48(le)?)|(.*p|gray)1\dbe)$/;

/** `head` is the start of the file, for telling 8-bit data from deeper data that nobody declared. */
export function rawHeader(head: Buffer, name: string, options: SourceOptions): VideoHeader {
  const { named, doubtful } = formatFromName(name);
  const given = options.raw ?? {};
  const notices: string[] = [];
  const pick = <Key extends keyof RawFormat>(key: Key): RawFormat[Key] => {
    const values = [...new Set(named.flatMap((part) => part[key] ?? []))];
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
  const chroma = pick('chroma');
  if (chroma === undefined && doubtful) {
    throw new InputError(
      `${name}: the name has "${doubtful}", so the file may not be 4:2:0. Set ${howToGive('chroma')}.`,
    );
  }
  const bitDepth = pick('bitDepth');
  if (bitDepth === undefined && looksDeep(head)) {
    throw new InputError(
      `${name}: the samples look two bytes wide, but no bit depth is given. ` +
        `Put it in the name (_10bit), or set ${howToGive('bitDepth')}.`,
    );
  }
  const stored = {
    width,
    height,
    chroma: chroma ?? '420',
    bitDepth: bitDepth ?? 8,
    frameRate: parseFrameRate(String(pick('frameRate'))) ?? DEFAULT_FRAME_RATE,
    fullRange: options.range === 'full',
    matrix: options.matrix ?? 'unspecified',
  } as const;
  return { stored, length: 0, notices };
}

function howToGive(key: keyof RawFormat): string {
  const flags = { width: 'size', height: 'size', chroma: 'raw-chroma', bitDepth: 'raw-bit-depth', frameRate: 'fps' };
  return `--${flags[key]} (raw.${key} in an experiment)`;
}

/**
 * What each word of a name such as `Tango2_3840x2160_60fps_10bit_420.yuv` says. A `doubtful` word may be about the
 * planes or part of the title; a wrong guess would go unnoticed, as one 4:4:4 frame is as long as two of 4:2:0.
 */
function formatFromName(name: string): { named: RawFormat[]; doubtful: string | undefined } {
  const stem = basename(name, extname(name))
    .toLowerCase()
    .replace(/(?<![a-z\d])(8|9|1[0-6])[-_ ](bits?)(?![a-z])/, '$1$2')
    .replace(/(?<=\dbits?)(?=4[024][024])|(?<=4[024][024]p?)(?=(8|1[0-6])bit)/, '_');
  // A dot parts words, except within a frame rate.
  const words = stem.match(/(\d+x\d+p)?\d+\.(\d\d?|976)(fps|hz)?(?![a-z\d])|[a-z\d×]+/g) ?? [];
  const packed = words.find((word) => OTHER_LAYOUT.test(word));
  if (packed) {
    throw new InputError(`${name}: the name says ${packed}, but raw YUV must be planar Y, Cb, Cr and little-endian`);
  }
  const parts: RawFormat[] = [];
  let followsSize = false;
  let doubtful: string | undefined;
  for (const word of words) {
    const size = /(?<!\d[x×]?)(\d+)[x×](\d+)(?:p(\d+(?:\.\d+)?)?)?$/.exec(NAMED_SIZES.get(word) ?? word);
    const layout = /^(?:yuvj?|[ip])?(400|420|422|444)(?:p(8|9|1[0-6])?(?:le)?)?$/.exec(word);
    const grey = /^(?:gr[ae]y|mono)(8|9|1[0-6])?(?:le)?$/.exec(word);
    const depth = /^(8|9|1[0-6])(?:b|bits?)$/.exec(word)?.[1] ?? layout?.[2] ?? grey?.[1];
    const rate = /^(\d+(?:\.\d+)?)(fps|hz|p)?$/.exec(word);
    // Before the size, "400" or "gray" is part of the title.
    const isFormat = parts.some((part) => part.width) || /^yuv|p/.test(word);
    if (size) parts.push({ width: Number(size[1]), height: Number(size[2]), frameRate: size[3] });
    else if (layout && isFormat) parts.push({ chroma: layout[1] as StoredChroma });
    else if (grey && isFormat) parts.push({ chroma: '400' });
    else if (rate && (followsSize ? Number(rate[1]) <= 300 : /fps|hz/.test(word))) parts.push({ frameRate: rate[1] });
    else if (/^(i?(422|444)|rgbp?|gbrp?\d*(le)?)$/.test(word)) doubtful ??= word;
    if (depth) parts.push({ bitDepth: Number(depth) });
    followsSize = size !== null && !size[3];
  }
  return { named: parts, doubtful };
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
