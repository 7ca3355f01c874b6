/**
 * What a name such as `Tango2_3840x2160_60fps_10bit_420.yuv` says of a raw file. A wrong guess would go unnoticed, as
 * one 4:4:4 frame is as long as two of 4:2:0. So a word that may be about the layout is either understood or reported.
 */
import { basename } from 'node:path';
import type { StoredChroma } from './layout.js';
import type { RawFormat } from './options.js';

/** A word that hints at the value of `key`, without giving it. */
export interface Doubt {
  readonly word: string;
  readonly key: 'chroma' | 'bitDepth' | 'planes';
  /** A word before the size may well be part of the title, so a clear word elsewhere in the name overrules it. */
  readonly inTitle: boolean;
}

export interface RawName {
  /** The words before the size, in lower case and run together. */
  readonly title: string;
  /** What the words give. Two of them may disagree. */
  readonly facts: readonly RawFormat[];
  readonly doubts: readonly Doubt[];
  /** A word for a layout that cannot be read. */
  readonly otherLayout: string | undefined;
}

const NAMED_SIZES = new Map([
  ['qcif', '176x144'],
  ['cif', '352x288'],
  ['4cif', '704x576'],
]);

/** Names often leave out the point of a rate. */
const POINTLESS_RATES = new Map([
  ['2397', '23.976'],
  ['2398', '23.976'],
  ['23976', '23.976'],
  ['2997', '29.97'],
  ['5994', '59.94'],
  ['11988', '119.88'],
]);

/** Pixel formats, by ffmpeg's names, FourCCs and plain words. */
const OTHER_LAYOUTS = [
  // Interleaved samples.
  /^(nv(12|16|20|21|24|42)|yuy2|(yuyv|yvyu|uyvy|vyuy)(422)?|ayuv|vuy[ax]|2vuy|(p[024]1[026]|y[24]1[026])(le)?|v[24]10|v216)$/,
  /^((rgb|bgr)(24|32|48|565)|(rgba|bgra|argb|abgr)(32|64)?|(yuv|yvu)?4[24][024]sp\d*)(le)?$/,
  // Other planes, or another order of them.
  /^(yv(12|16|24)|(yvu|ycrcb)4\d\d.*|(yuvj?|i)(410|411|440)p?.*|yuva\d.*|gbrap.*|(bayer|rggb|bggr|grbg|gbrg)\d*)$/,
  // Other kinds of sample.
  /^(.*(p|gray|bits?|b)1\dbe|.*1\d(b|bits?)be|bigendian|(gbrp|gray|rgb)f(16|32).*|fp(16|32)|float(16|32))$/,
];

/** The same, in words that a title may have too, and in FourCCs that are run together with something else. */
const OTHER_LAYOUT_AFTER_SIZE =
  /^(packed|interleaved|semiplanar|sp|be|msb|float|yvu|ycrcb|(410|411|440)p)$|nv(12|16|21|24)|yv(12|16|24)|yuy2|yuyv|uyvy|[a-z]p[024]1[026]$/;

const DEPTH = '(8|9|1[0-6])';
const CHROMA = '(?:yuvj?|ycbcr|ycc|chroma|cf?|[ip])?(400|420|422|444)';
const RATE = String.raw`(\d+(?:\.\d+)?)`;

const depthOf = (digits: string | undefined): RawFormat => (digits ? { bitDepth: Number(digits) } : {});
const layoutOf = (chroma: string, depth?: string) => ({ chroma: chroma as StoredChroma, ...depthOf(depth) });

function rateOf(digits: string): RawFormat | undefined {
  const frameRate = POINTLESS_RATES.get(digits) ?? digits;
  return Number(frameRate) <= 300 ? { frameRate } : undefined;
}

/** The pieces that a word may be run together from, as `8b444` and `yuv422p10le` are, and what each one gives. */
const PIECES = (
  [
    [`${CHROMA}p${DEPTH}(?:bits?|b)?`, layoutOf],
    [`${CHROMA}(?:pf|jpeg|mpeg2|paldv)?`, layoutOf],
    [`(?:gr[ae]y|mono)${DEPTH}?(?:bits?|b)?`, (depth) => layoutOf('400', depth)],
    [`gbrp${DEPTH}?`, (depth) => ({ planes: 'gbr', ...depthOf(depth) })],
    ['iyuv|yu12', () => layoutOf('420')],
    [`${DEPTH}(?:bitdepth|bits?|bpc|b(?!p)|le)`, depthOf],
    [`(?:bitdepth|bits?|bd)${DEPTH}`, depthOf],
    [`${RATE}(?:fps|hz)`, (digits) => rateOf(digits) ?? { frameRate: digits }],
    [`fps${RATE}`, rateOf],
    ['(24|25|30|50|60)p|p(24|25|30|50|60)', (before, after) => rateOf(before ?? after)],
    ['interlaced|tff|bff|(?:480|486|576|1080|50|60)i', () => ({ interlaced: true })],
    // These say nothing of the layout, whatever their numbers.
    [String.raw`\d+(?:frames?|frms?|fr|kbps|k|nits?)|(?:frames?|frm?)\d+|400f|(?:720|1080|2160)p`, () => ({})],
    ['planar|yuv|ycbcr|le|sdr|hdr(?:10)?|pq|hlg|(?:bt|rec)(?:601|709|2020)|p', () => ({})],
  ] satisfies [string, (...groups: string[]) => RawFormat | undefined][]
).map(([pattern, meaning]) => ({ pattern: new RegExp(`^(?:${pattern})`), meaning }));

/** The facts of a word that consists wholly of known pieces. */
function spell(word: string, deadEnds = new Set<string>()): RawFormat[] | undefined {
  if (word === '') return [];
  if (deadEnds.has(word)) return undefined;
  for (const { pattern, meaning } of PIECES) {
    const [piece, first, second] = pattern.exec(word) ?? [];
    const fact = piece && meaning(first, second);
    const rest = fact && spell(word.slice(piece.length), deadEnds);
    if (rest) return [fact, ...rest];
  }
  deadEnds.add(word);
  return undefined;
}

function wordsOf(name: string): string[] {
  const text = name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\.(yuv|y4m)$/, '')
    .replace(/\.gbr$/, '.gbrp')
    .replace(/(?<![a-z\d])(8|9|1[0-6])[-_ ](bits?)(?![a-z])/, '$1$2')
    .replace(/(?<!\d)4([-_.:])([0-4])\1([0-4])(?!\d)/, '4$2$3')
    .replace(/(?<![a-z])(semi|big)[-_ ](planar|endian)/, '$1$2');
  // A dot parts words, except within a frame rate.
  return text.match(/(\d+x\d+[pi]|fps)?\d+\.(\d\d?|976)(fps|hz|p)?(?![a-z\d])|[\p{L}\d×]+/gu) ?? [];
}

function doubtsOf(word: string, inTitle: boolean): Doubt[] {
  const chroma = inTitle
    ? /(?<!\d)(422|444)(?!\d)/
    : /(?<!\d)(400|41[01]|42[02]|44[04])(?!\d)|^(8|1[026])?4(22|44)(4|8|1[026])?$|^(y|y8|y800|yonly)$|luma|gr[ae]y|mono/;
  const hints = [
    ['planes', inTitle ? /^(rgb|gbr|bgr)(p|\d|$)|(rgb|gbr|bgr)$/ : /rgb|gbr|bgr/],
    ['chroma', chroma],
    ['bitDepth', inTitle ? /(?<!\d)(9|1[0-6])bit/ : /(?<!\d)(9|1[0-6]|24|32|48)(bit|bp[cps]|b$)|^b(9|1[0-6])$/],
  ] as const;
  return hints.flatMap(([key, hint]) => (hint.test(word) ? [{ word, key, inTitle }] : []));
}

/** What follows the size most often is the rate: `_50`, `p50`, `_60p`. An `i` in place of the `p` means interlaced. */
function rateAfterSize(word: string): RawFormat[] | undefined {
  const [, before, digits, after, rest] = /^([pi])?(\d+(?:\.\d+)?)?(fps|hz|[pi])?(.*)$/.exec(word) ?? [];
  const rate = digits ? rateOf(digits) : {};
  // In `8b444` the number is no rate, and in `iyuv` the letter is no scan.
  const others = rest === '' || (digits && (before || after)) ? spell(rest) : undefined;
  if (!rate || !others) return undefined;
  // A number beside an `i` may count frames or fields.
  return [before === 'i' || after === 'i' ? { interlaced: true } : rate, ...others];
}

export function readRawName(path: string): RawName {
  const title: string[] = [];
  const facts: RawFormat[] = [];
  const doubts: Doubt[] = [];
  let otherLayout: string | undefined;
  let inTitle = true;
  let followsSize = false;

  function read(word: string): void {
    if (word === '') return;
    if (inTitle) title.push(word);
    if (OTHER_LAYOUTS.some((layout) => layout.test(word)) || (!inTitle && OTHER_LAYOUT_AFTER_SIZE.test(word))) {
      otherLayout ??= word;
    }
    // Before the size, a bare "400" or "gray" is part of the title.
    const isTitle = inTitle && /^(i?\d+|p\d\d|\d\dp|gr[ae]y\d*|mono\d*|cf?\d+)$/.test(word);
    const found = (followsSize ? rateAfterSize(word) : undefined) ?? (isTitle ? undefined : spell(word));
    followsSize &&= word === 'p' || word === 'i';
    if (found) facts.push(...found);
    else doubts.push(...doubtsOf(word, inTitle));
  }

  for (const word of wordsOf(basename(path))) {
    const size = /^(.*?)(?<!\d[x×]?)(\d+)[x×](\d+)(?![\dx×])(.*)$/.exec(NAMED_SIZES.get(word) ?? word);
    read(size ? size[1] : word);
    if (!size) continue;
    facts.push({ width: Number(size[2]), height: Number(size[3]) });
    [inTitle, followsSize] = [false, true];
    read(size[4]);
  }
  return { title: title.join(''), facts, doubts, otherLayout };
}
