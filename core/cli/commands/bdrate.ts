import { type Command, Option } from 'commander';
import { BD_METHODS } from '../../metrics/interpolate.js';

export function register(program: Command): void {
  program
    .command('bdrate')
    .description("compare rate-quality curves from tables, encoders' logs or CompressAI's results")
    .argument('<anchor>', 'the reference: a table with a rate and psnr_y, a JSON file, or a folder or glob of logs')
    .argument('[test...]', 'the curves to judge, unless the first holds both; a negative BD-rate is a gain')
    .addOption(new Option('--method <name>', 'interpolation').choices(BD_METHODS).default('pchip'))
    .option('--metric <column>', 'quality column, such as psnr_u, psnr_yuv, ssim or vmaf (default: psnr_y)')
    .option('--rate <column>', 'rate column (default: bits, bytes, kbps or bpp, whichever both files have)')
    .option('--anchor <name>', "the anchor's rows, by their variant or codec column, or a word in its logs' names")
    .option('--test <name>', "the test's rows or logs")
    .option('--json', 'print the result as JSON')
    .action(async (anchor, test, flags) => {
      const { compareFiles } = await import('../coding/bdrate.js');
      compareFiles([anchor, ...test], flags);
    });
}
