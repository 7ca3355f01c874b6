/** The names of the columns in a table of rate–quality points. */

/** In order of preference. */
export const RATE_COLUMNS = ['bits', 'bytes', 'kbits', 'kbps', 'mbps', 'bps', 'bpp', 'rate'] as const;

export const INPUT_COLUMNS = ['input', 'picture', 'sequence', 'image', 'clip', 'video'];
export const VARIANT_COLUMNS = ['variant', 'codec', 'encoder'];

export const isQuality = (column: string): boolean => /psnr|ssim|vmaf/.test(column);

/** An input's name or path without extension and case. */
export const loosePath = (name: string): string =>
  name
    .toLowerCase()
    .replaceAll('\\', '/')
    .replace(/\.(y4m|yuv|png|jpe?g|tiff?|webp|p[gp]m)$/, '');

/** An input's name without folder, extension and case, by which it is matched when it cannot be matched exactly. */
export const inputStem = (name: string): string => loosePath(name).replace(/^.*\//, '');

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
  [/^y?ssimy?$/, 'ssim'],
  [/^y?msssimy?$/, 'ms_ssim'],
];

/** A heading in lower case with underscores; the usual spellings of a rate or a metric all give one name. */
export function columnName(heading: string): string {
  const spelled = heading
    .normalize('NFKC')
    .replace(/kB(?=\/s|ps)/, 'kilobytes')
    .replace(/MB(?=\/s|ps)/, 'megabytes')
    .replace(/\bB(?=\/s)/, 'bytes')
    .replace(/(?<=b|bits?)\s*[/_]\s*s(ec)?\b/i, 'ps');
  const words = spelled.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const letters = words.join('');
  return SPELLINGS.find(([pattern]) => pattern.test(letters))?.[1] ?? words.join('_');
}
