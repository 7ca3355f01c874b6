import { type Command, Option } from 'commander';
import { wholeNumber } from '../coding/arguments.js';
import type { RunFlags } from '../run-action.js';

const count = wholeNumber(1);
const collect = (value: string, earlier: string[] = []) => [...earlier, value];

export function register(program: Command): void {
  program
    .command('run')
    .summary('run an experiment, and print its BD-rates and times')
    .description('Run an experiment, print its BD-rates and times, and write its results. Finished jobs are cached.')
    .argument('<file>', 'the experiment, in JSON5')
    .option('--inputs <glob...>', "pictures or clips to use instead of the file's")
    .option('--out <dir>', 'where the results go (default: results/NAME)')
    .option('--jobs <n>', 'worker processes (default: one for each core)', count)
    .option('--set <key=value>', 'override a key of the file, as in anchor.effort=fast; repeatable', collect)
    .option('--only <variant>', 'run only this variant and what it is measured against; repeatable', collect)
    .option('--repeat <n>', 'time each job this often, and show the spread', count)
    .option('--dry-run', 'count the jobs and how many are cached, estimate the duration, and run none')
    .option('--no-trial', 'with --dry-run or --slurm, code no samples to measure the speed')
    .option('--fresh', 'run every job again, whatever is cached')
    .option('--cache <dir>', 'where finished jobs are kept (default: .intralab)')
    .optionsGroup('Cluster:')
    .option('--shard <i/n>', 'run one of N parts, for "intralab merge" to join')
    .addOption(new Option('--slurm', 'submit the jobs as a Slurm array').conflicts(['shard', 'jobs']))
    .option('--detach', 'leave the array in the queue; the same command picks it up')
    .option('--partition <name>', 'Slurm partition')
    .option('--account <name>', 'Slurm account')
    .option('--time <limit>', 'time limit of a task, as for sbatch')
    .option('--memory <size>', 'memory of a task, as for sbatch --mem')
    .option('--concurrency <n>', 'the most tasks that run at once', count)
    .action(async (file: string, flags: RunFlags) => {
      const { runAction } = await import('../run-action.js');
      await runAction(file, flags);
    });
}
