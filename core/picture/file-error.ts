import { InputError } from '../errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  ELOOP: 'the symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

/** Words a file system error that the user can mend as an `InputError`. Any other error comes back as it is. */
export function fileError(path: string, error: unknown): unknown {
  const cause = error instanceof Error && 'code' in error ? CAUSES[String(error.code)] : undefined;
  return cause ? new InputError(`${path}: ${cause}`) : error;
}
