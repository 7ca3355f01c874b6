/** The flags that say how to read pictures. `--help` loads this file, so it imports nothing heavy. */
import { type Command, Option } from 'commander';
import { MATRICES, pictureSize, wholeNumber } from './arguments.js';

const choice = (flags: string, help: string, choices: string[]) => new Option(flags, help).choices(choices);

export function addSourceFlags(command: Command): Command {
  return command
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
    .option('--fps <rate>', 'frame rate, such as 50 or 30000/1001; 25 by default');
}
