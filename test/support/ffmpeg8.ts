// Tests that need FFmpeg 8 or later, and what it reads in a stream's headers.
import { program, runFfmpeg8 } from './ffmpeg8-decoder.mjs';
import { longTestIf } from './long.js';
import { testIf } from './needs.js';

export { ffmpeg8Decode } from './ffmpeg8-decoder.mjs';

const NEED = 'INTRALAB_FFMPEG8';

export const hasFfmpeg8 = Boolean(program);
export const ffmpeg8Test = testIf(program, NEED);
export const longFfmpeg8Test = longTestIf(program, NEED);

/** The fields of a stream's headers, by their names in the standard. */
export function ffmpeg8Fields(stream) {
  const { log } = runFfmpeg8(stream, 'info', ['-c', 'copy', '-bsf:v', 'trace_headers', '-f', 'null', '-']);
  const fields = [...log.matchAll(/\] \d+ +(\S+) +[01]* = (-?\d+)/g)];
  return Object.fromEntries(fields.map(([, name, value]) => [name, Number(value)]));
}
