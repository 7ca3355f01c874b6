import { type Command, Option } from 'commander';
import { MATRICES, pictureSize, wholeNumber } from '../coding/arguments.js';

const choice = (flags: string, help: string, choices: string[]) => new Option(flags, help).choices(choices);

export function register(program: Command): void {
  program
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
    .option('--json', 'print the result as JSON')
    .optionsGroup('What to code:')
    .addOption(choice('--chroma <format>', 'chroma format; colour images default to 420', ['400', '420', '444']))
    .addOption(choice('--bit-depth <n>', 'bit depth; deeper files default to 10', ['8', '10']))
    .addOption(choice('--matrix <name>', 'colour matrix; images default to bt709', MATRICES))
    .addOption(choice('--range <name>', 'sample range; limited by default', ['limited', 'full']))
    .optionsGroup('Raw YUV whose name does not give its format:')
    .option('--size <WxH>', 'width and height', pictureSize)
    .addOption(choice('--raw-chroma <format>', 'chroma format; 420 by default', ['400', '420', '422', '444']))
    .option('--raw-bit-depth <n>', 'bits a sample, 8 to 16; 8 by default', wholeNumber(8, 16))
    .addOption(choice('--raw-planes <order>', 'the planes; ycbcr by default', ['ycbcr', 'rgb', 'gbr', 'bgr']))
    .option('--interlaced', 'each frame holds two fields')
    .option('--fps <rate>', 'frame rate, such as 50 or 30000/1001; 25 by default')
    .action(async (input, flags) => {
      const { encodeFile } = await import('../coding/encode.js');
      await encodeFile(input, flags);
    });
}
