import { type Command, InvalidArgumentError } from 'commander';
import type { CacheFlags } from '../cache-action.js';
import { wholeNumber } from '../coding/arguments.js';

function byteCount(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?([kmgt])b?$/i.exec(text);
  if (match) return Number(match[1]) * 1000 ** ('kmgt'.indexOf(match[2].toLowerCase()) + 1);
  if (text === '0') return 0;
  throw new InvalidArgumentError('Expected a size with its unit, such as 500M or 20G.');
}

export function register(program: Command): void {
  const cache = program.command('cache').description('show or prune the cache of finished jobs');
  const subcommand = (name: string, description: string) =>
    cache
      .command(name, { isDefault: name === 'show' })
      .description(description)
      .option('--cache <dir>', 'where finished jobs are kept (default: .intralab)');
  subcommand('show', 'print what the cache holds, and its limits').action(async (flags: CacheFlags) => {
    (await import('../cache-action.js')).showAction(flags);
  });
  subcommand('prune', 'remove what has not been used for longest, until the cache is within its limits')
    .option('--max-size <size>', 'the most that may stay, such as 500M or 20G', byteCount)
    .option('--max-days <n>', 'remove what has not been used for this many days', wholeNumber(0))
    .option('--save', 'keep these limits for the pruning that follows a run')
    .action(async (flags: CacheFlags) => {
      (await import('../cache-action.js')).pruneAction(flags);
    });
}
