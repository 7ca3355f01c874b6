import { InputError } from '../errors.js';
import type { SourceOptions } from './options.js';
import { adviceForOtherFile } from './other-files.js';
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
  const isRawByName = /\.(yuv|rgb|gbr|bgr)$/i.test(name);
  const isImage = IMAGE_MAGIC.test(head.toString('hex', 0, 8)) || /^(RIFF.{4}WEBP|P[2356][\s#])/s.test(text);
  // Raw samples can spell the shorter signatures by chance.
  if (isImage && (!isRawByName || text.startsWith('\x89PNG\r\n'))) return 'image';
  const isRawByOptions = options.raw?.width !== undefined && !/\.(y4m|png|jpe?g|tiff?|webp|p[gpn]m)$/i.test(name);
  const advice = adviceForOtherFile(head, name, isRawByName ? 'name' : isRawByOptions ? 'options' : undefined);
  if (advice) throw new InputError(`${name}: ${advice}`);
  if (isRawByName || isRawByOptions) return 'raw';
  if (/\.y4m$/i.test(name)) throw new InputError(`${name}: this is not Y4M: it does not start with ${Y4M_MAGIC}`);
  throw new InputError(
    `${name}: this is not Y4M, PNG, JPEG, TIFF, WebP, PPM or PGM. Raw YUV needs a name ending in .yuv, or --size.`,
  );
}
