import { type Command, Option } from 'commander';
import { MATRICES, wholeNumber } from '../coding/arguments.js';

export function register(program: Command): void {
  program
    .command('decode')
    .description('decode a stream')
    .argument('<stream>', 'the stream; - for standard input')
    .requiredOption('-o, --output <file>', '.y4m, .yuv, .png or frame-%03d.png; - for Y4M on standard output')
    .option('--plugin <path...>', 'plugin files or packages that the stream was made with')
    .option('--model <file...>', 'model files that the stream was made with, if they have moved')
    .option('--frames <n>', 'decode only the first frames', wholeNumber(1))
    .addOption(new Option('--matrix <name>', "colour matrix for PNG; the stream's, else bt709").choices(MATRICES))
    .option('--json', 'print the format and the codec as JSON')
    .action(async (stream, flags) => {
      const { decodeFile } = await import('../coding/decode.js');
      await decodeFile(stream, flags);
    });
}
