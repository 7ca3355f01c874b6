import type { Command } from 'commander';
import { wholeNumber } from '../coding/arguments.js';
import { addSourceFlags } from '../coding/source-flags.js';

export function register(program: Command): void {
  const command = program
    .command('encode')
    .description('encode a picture or a clip')
    .argument('<input>', 'Y4M, raw YUV, PNG, JPEG, TIFF, WebP, PPM or PGM; - for standard input')
    .requiredOption('-o, --output <stream>', 'the stream to write; - for standard output')
    .requiredOption('--qp <n>', "quantisation parameter, from 0 to the base's highest (51 for HEVC)", wholeNumber(0))
    .option('--codec <file>', 'JSON5 file with one codec object (default: the HEVC anchor)')
    .option('--plugin <path...>', 'plugin files or packages that the codec uses')
    .option('--recon <file>', 'also write the reconstruction, as .y4m, .yuv or .png')
    .option('--frames <n>', 'encode at most this many frames', wholeNumber(1))
    .option('--frame-skip <n>', 'leave out this many frames at the start', wholeNumber(0))
    .option('--frame-step <n>', 'encode every Nth frame', wholeNumber(1))
    .option('--jobs <n>', 'code this many frames at once; the stream is the same (default: 1)', wholeNumber(1, 1024))
    .option('--json', 'print the result as JSON');
  addSourceFlags(command).action(async (input, flags) => {
    const { encodeFile } = await import('../coding/encode.js');
    await encodeFile(input, flags);
  });
}
