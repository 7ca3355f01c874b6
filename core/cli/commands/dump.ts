import { type Command, InvalidArgumentError } from 'commander';
import { listOf, oneOf, wholeNumber } from '../coding/arguments.js';
import { addSourceFlags } from '../coding/source-flags.js';

function blockSize(text: string): string {
  const [, width, height = width] = /^(\d+)(?:[x×](\d+))?$/i.exec(text) ?? [];
  if ([width, height].every((side) => /^(1|2|4|8|16|32|64|128)$/.test(side))) return `${width}x${height}`;
  throw new InvalidArgumentError('Expected sizes such as 8x8,16x4, whose sides are powers of two up to 128.');
}

function share(text: string): number {
  if (Number(text) > 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('Expected a number above 0 and at most 1.');
}

export function register(program: Command): void {
  const command = program
    .command('dump')
    .description('write what the codec saw and chose as NumPy arrays, for training')
    .argument('<input...>', 'pictures or clips, as for encode')
    .requiredOption('-o, --output <file.npz>', 'the file to write')
    .requiredOption('--qp <list>', 'one quantisation parameter, or several as in 22,27,32,37', listOf(wholeNumber(0)))
    .option('--codec <file>', 'JSON5 file with one codec object (default: the HEVC anchor)')
    .option('--plugin <path...>', 'plugin files or packages that the codec uses')
    .option('--frames <n>', 'take at most this many frames of each input', wholeNumber(1))
    .option('--frame-skip <n>', 'leave out this many frames at the start', wholeNumber(0))
    .option('--frame-step <n>', 'take every Nth frame', wholeNumber(1))
    .optionsGroup('What to keep:')
    .option('--only <list>', 'some of blocks,partitions,filters', listOf(oneOf(['blocks', 'partitions', 'filters'])))
    .option('--planes <list>', 'some of y,cb,cr', listOf(oneOf(['y', 'cb', 'cr'])))
    .option('--sizes <list>', 'only blocks and nodes of these sizes, as in 8x8,16x4', listOf(blockSize))
    .option('--sample <share>', 'keep each block and node with this probability', share)
    .option('--seed <n>', 'the seed of --sample (default: 0)', wholeNumber(0, 2 ** 32 - 1));
  addSourceFlags(command).action(async (inputs, flags) => {
    const { dumpFiles } = await import('../coding/dump.js');
    await dumpFiles(inputs, flags);
  });
}
