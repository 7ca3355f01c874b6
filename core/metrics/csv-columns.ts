/** The names of the columns in a table of rate–quality points. */

/** In order of preference. */
export const RATE_COLUMNS = ['bits', 'bytes', 'kbits', 'kbps', 'mbps', 'bps', 'bpp', 'rate'] as const;

export const INPUT_COLUMNS = ['input', 'picture', 'sequence', 'image', 'clip', 'video'];
export const VARIANT_COLUMNS = ['variant', 'codec', 'encoder'];

/** What two points must agree in to be compared. Logs give the last three. */
export const CONDITION_COLUMNS = [
  'frames',
  'width',
  'height',
  'resolution',
  'bit_depth',
  'chroma',
  'first_frame',
  'coded_rate',
  'raised_depth',
] as const;

export const isQuality = (column: string): boolean => /psnr|ssim|vmaf/.test(column);

/** Whether a column holds what was measured at a point, and so no name. */
export const isMeasured = (column: string): boolean =>
  isQuality(column) || column.endsWith('_seconds') || RATE_COLUMNS.some((rate) => rate === column);

/** An input's name or path without extension and case. */
export const loosePath = (name: string): string =>
  name
    .toLowerCase()
    .replaceAll('\\', '/')
    .replace(/\.(y4m|yuv|png|jpe?g|tiff?|webp|p[gp]m)$/, '');

/** An input's name without folder, extension and case, by which it is matched when it cannot be matched exactly. */
export const inputStem = (name: string): string => loosePath(name).replace(/^.*\//, '');

/** The size in a name such as `BQMall_832x480_60`, and all that follows it. */
const SIZE_IN_NAME = /[_\- ](\d{2,5}x\d{2,5})(?!\d).*$/;

/** The stem up to the size: tables call `BQMall_832x480_60.yuv` just BQMall. */
export const sequenceName = (name: string): string => inputStem(name).replace(SIZE_IN_NAME, '');

export const sizeInName = (name: string): string | undefined => SIZE_IN_NAME.exec(inputStem(name))?.[1];

/** Matched against a heading's letters and digits alone, in lower case. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(total|size|rate)?bits$/, 'bits'],
  [/^(total|size|filesize|rate)?bytes$/, 'bytes'],
  [/^(total|size)?kbits?$/, 'kbits'],
  [/^((bit)?rate)?k(bps|bs|bits?p?s)$/, 'kbps'],
  [/^((bit)?rate)?m(bps|bs|bits?ps|bitss)$|^(bit)?ratembits$/, 'mbps'],
  [/^((bit)?rate)?(bps|bits?ps|bitss)$/, 'bps'],
  [/^((bit)?rate)?(bpp|bitsperpixel|bitspixel)$/, 'bpp'],
  [/^(bit)?rate$/, 'rate'],
  [/^(psnry|ypsnr)(db)?$/, 'psnr_y'],
  [/^(psnr(u|cb)|(u|cb)psnr)(db)?$/, 'psnr_u'],
  [/^(psnr(v|cr)|(v|cr)psnr)(db)?$/, 'psnr_v'],
  [/^(psnryuv|yuvpsnr)(db)?$/, 'psnr_yuv'],
  [/^psnr(db)?$/, 'psnr'],
  [/^(psnrrgb|rgbpsnr)(db)?$/, 'psnr_rgb'],
  [/^y?ssimy?$/, 'ssim'],
  [/^y?msssimy?$/, 'ms_ssim'],
  [/^(msssimrgb|rgbmsssim)$/, 'ms_ssim_rgb'],
  [/^(base)?qp(i|islice|value)?$/, 'qp'],
  [/^(total|coded|num)?frames$/, 'frames'],
  [/^(internal)?bitdepth$/, 'bit_depth'],
  [/^enc(ode|oding|oder)?(t|time)?(s|sec|seconds)$/, 'encode_seconds'],
  [/^dec(ode|oding|oder)?(t|time)?(s|sec|seconds)$/, 'decode_seconds'],
];

/** A heading in lower case with underscores; the usual spellings of a rate or a metric all give one name. */
export function columnName(heading: string): string {
  const spelled = heading
    .normalize('NFKC')
    .replace('%', ' percent')
    .replace(/kB(?=\/s|ps)/, 'kilobytes')
    .replace(/MB(?=\/s|ps)/, 'megabytes')
    .replace(/\bB(?=\/s)/, 'bytes')
    .replace(/(?<=b|bits?)\s*[/_]\s*s(ec)?\b/i, 'ps');
  const words = spelled.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const letters = words.join('');
  const usual = (text: string) => SPELLINGS.find(([pattern]) => pattern.test(text))?.[1];
  // SSIM comes on several scales, so its unit stays in the name.
  const [, index, unit] = /^(.*ssim.*?)(?:in)?(db|percent)$/.exec(letters) ?? [];
  return usual(letters) ?? (index && usual(index) ? `${usual(index)}_${unit}` : words.join('_'));
}
