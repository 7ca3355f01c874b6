/** What reading Y4M and raw YUV shares, whether from a file or a pipe. */
import { InputError } from '../errors.js';
import type { SourcePicture } from './colour.js';
import { codedFormat, convertPicture } from './convert.js';
import { describeFormat, frameBytes, unpackFrame } from './layout.js';
import type { SourceOptions } from './options.js';
import type { VideoFormat } from './picture.js';
import { rawHeader } from './raw.js';
import { parseY4mHeader } from './y4m.js';

export interface Video {
  readonly kind: 'y4m' | 'raw';
  readonly format: VideoFormat;
  readonly notices: string[];
  readonly headerBytes: number;
  /** Bytes of one frame's samples in the file. */
  readonly frameBytes: number;
  /** Turns the bytes of frame `index` into a picture in `format`, or says that they are too few. */
  toPicture(bytes: Uint8Array, index: number): SourcePicture;
  /** The error for a frame of which only `found` bytes are there. */
  incomplete(index: number, found: number): InputError;
}

export function describeVideo(kind: Video['kind'], head: Buffer, name: string, options: SourceOptions): Video {
  const header = (kind === 'y4m' ? parseY4mHeader : rawHeader)(head, name, options);
  const { stored } = header;
  const { format, notices } = codedFormat(stored, options);
  const size = frameBytes(stored);

  function incomplete(index: number, found: number): InputError {
    const detail = `frame ${index + 1} is incomplete (${found} of ${size} bytes)`;
    if (kind === 'y4m') return new InputError(`${name}: ${detail}`);
    return new InputError(
      `${name}: the length is no whole number of ${describeFormat(stored)} frames: ${detail}. ` +
        'Check the size, chroma format and bit depth.',
    );
  }

  function toPicture(bytes: Uint8Array, index: number): SourcePicture {
    if (bytes.length < size) throw incomplete(index, bytes.length);
    return convertPicture(unpackFrame(bytes, stored, `${name}: frame ${index + 1}`), stored, format);
  }

  return {
    kind,
    format,
    notices: [...header.notices, ...notices],
    headerBytes: header.length,
    frameBytes: size,
    toPicture,
    incomplete,
  };
}
