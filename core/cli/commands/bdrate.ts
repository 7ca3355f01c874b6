import { type Command, Option } from 'commander';
import { BD_METHODS } from '../../metrics/interpolate.js';

export function register(program: Command): void {
  program
    .command('bdrate')
    .description('compare the rate-quality curves in two CSV files')
    .argument('<anchor.csv>', 'the reference: columns bits and psnr_y, and optionally input')
    .argument('<test.csv>', 'the curve to judge; a negative BD-rate is a gain')
    .addOption(new Option('--method <name>', 'interpolation').choices(BD_METHODS).default('pchip'))
    .option('--metric <column>', 'quality column, such as psnr_u, psnr_yuv, ssim or vmaf', 'psnr_y')
    .option('--rate <column>', 'rate column (default: bits, bytes, kbps or bpp, whichever both files have)')
    .option('--anchor <name>', 'rows of the first file to use, by its variant or codec column')
    .option('--test <name>', 'rows of the second file to use')
    .option('--json', 'print the result as JSON')
    .action(async (anchor, test, flags) => {
      const { compareFiles } = await import('../coding/bdrate.js');
      compareFiles(anchor, test, flags);
    });
}
