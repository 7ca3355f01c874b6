// The H.266 decoder of FFmpeg 8 or later. Few systems have so new a one yet, so INTRALAB_FFMPEG8 names the program.
import { spawnSync } from 'node:child_process';

export const program = process.env.INTRALAB_FFMPEG8 || undefined;

const STRICT = ['-threads', '1', '-err_detect', 'crccheck+explode', '-flags', '+unaligned'];

/** Gives a stream to FFmpeg. `output` is what follows the input on its command line. */
export function runFfmpeg8(stream, logLevel, output) {
  const args = ['-hide_banner', '-nostats', '-v', logLevel, ...STRICT, '-f', 'vvc', '-i', '-', ...output];
  const { error, status, stdout, stderr } = spawnSync(program, args, { input: stream, maxBuffer: 2 ** 30 });
  if (error && error.code !== 'EPIPE') throw new Error(`INTRALAB_FFMPEG8 cannot be run: ${error.message}`);
  return { status, stdout, log: stderr.toString() };
}

/**
 * Gives all frames as a raw file holds them.
 * In a picture that is one unit wide, FFmpeg goes wrong from the second row of any slice but the first.
 */
export function ffmpeg8Decode(stream) {
  const output = ['-fps_mode', 'passthrough', '-noautoscale', '-f', 'rawvideo', '-'];
  const { status, stdout, log } = runFfmpeg8(stream, 'error', output);
  const errors = log.split('\n').filter(Boolean);
  return { raw: stdout, errors: status === 0 ? errors : [...errors, `exit status ${status}`] };
}
