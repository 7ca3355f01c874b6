import { InputError } from '../errors.js';
import type { SourceOptions } from './options.js';
import { Y4M_MAGIC } from './y4m.js';

export type FileKind = 'y4m' | 'raw' | 'image';

/** PNG, JPEG, TIFF and BigTIFF, in hexadecimal. */
const IMAGE_MAGIC = /^(89504e470d0a1a0a|ffd8ff|4949(2a|2b)00|4d4d00(2a|2b))/;

/** Tells a file by its first bytes. Only raw YUV, which has no signature, is told by its name or the options. */
export function identify(head: Buffer, name: string, options: SourceOptions): FileKind {
  const text = head.toString('latin1', 0, 64);
  if (head.length === 0) throw new InputError(`${name}: the file is empty`);
  if (text.startsWith('version https://git-lfs')) {
    throw new InputError(`${name}: this is a Git LFS pointer, not the file itself. Run "git lfs pull".`);
  }
  if (text.startsWith(Y4M_MAGIC)) return 'y4m';
  // Raw samples can spell the short signatures below by chance.
  if (/\.yuv$/i.test(name) && !text.startsWith('\x89PNG\r\n')) return 'raw';
  if (IMAGE_MAGIC.test(head.toString('hex', 0, 8)) || /^(RIFF.{4}WEBP|P[2356][\s#])/s.test(text)) return 'image';
  if (/\.y4m$/i.test(name)) throw new InputError(`${name}: this is not Y4M: it does not start with ${Y4M_MAGIC}`);
  const hasOtherType = /\.(png|jpe?g|tiff?|webp|p[bgpn]m|gif|bmp|avif|heic|mp4|mov|mkv|hevc|265|gz|xz|zip)$/i.test(
    name,
  );
  if (options.raw?.width !== undefined && !hasOtherType) return 'raw';
  throw new InputError(
    `${name}: this is not Y4M, PNG, JPEG, TIFF, WebP, PPM or PGM. Raw YUV needs a name ending in .yuv, or --size.`,
  );
}
