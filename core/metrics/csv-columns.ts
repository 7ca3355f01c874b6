/** The names of the columns in a table of rate–quality points. */

/** In order of preference. */
export const RATE_COLUMNS = ['bits', 'bytes', 'kbps', 'mbps', 'bps', 'bpp', 'rate'] as const;

/** Matched against a heading's letters and digits alone, in lower case. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(total|size|rate)?bits$/, 'bits'],
  [/^(total|size|filesize|rate)?bytes$/, 'bytes'],
  [/^((bit)?rate)?(kbps|kbits|kbs|kbitss)$/, 'kbps'],
  [/^((bit)?rate)?(mbps|mbits|mbs|mbitss)$/, 'mbps'],
  [/^((bit)?rate)?(bps|bitss)$/, 'bps'],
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
    .replace(/MB(?=\/s|ps)/, 'megabytes');
  const words = spelled.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const letters = words.join('');
  return SPELLINGS.find(([pattern]) => pattern.test(letters))?.[1] ?? words.join('_');
}
