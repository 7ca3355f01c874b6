import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('merge')
    .description('join the folders of "run --shard" into one set of results')
    .argument('<dir...>', "every shard's folder")
    .requiredOption('--out <dir>', 'where the results go')
    .option('--plugin <path...>', "the experiment's own plugins, which the report's inspector decodes with")
    .action(async (folders: string[], flags: { out: string; plugin?: string[] }) => {
      const { mergeShards } = await import('../../experiment/shard.js');
      const { loadPlugins } = await import('../../plugin/load.js');
      const { checkWritable } = await import('../../report/results-folder.js');
      const { publish } = await import('../publish.js');
      checkWritable(flags.out);
      const results = mergeShards(folders);
      if (results.summary.failures.length > 0) process.exitCode = 1;
      await publish(flags.out, results, { registry: await loadPlugins(flags.plugin) });
    });
}
