import type { Command } from 'commander';
import { wholeNumber } from '../coding/arguments.js';

export function register(program: Command): void {
  program
    .command('inspect')
    .description("write a page that shows a stream's blocks, modes and bits, or two streams side by side")
    .argument('<stream>', 'the stream; - for standard input')
    .argument('[other]', 'a second stream of the same picture')
    .option('-o, --output <file.html>', "the page to write (default: the first stream's name plus .html)")
    .option('--frame <n>', 'the frame to show, counted from 1', wholeNumber(1), 1)
    .option('--plugin <path...>', 'plugin files or packages that the streams were made with')
    .option('--model <file...>', 'model files that the streams were made with, if they have moved')
    .action(async (stream, other, flags) => {
      const { inspectStreams } = await import('../coding/inspect.js');
      await inspectStreams(other === undefined ? [stream] : [stream, other], flags);
    });
}
