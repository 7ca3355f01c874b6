import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('report')
    .description("print a results folder's tables, and write its reports again")
    .argument('<dir>', 'a folder with a summary.json')
    .option('--plugin <path...>', "the experiment's own plugins, which the report's inspector decodes with")
    .action(async (folder: string, flags: { plugin?: string[] }) => {
      const { loadPlugins } = await import('../../plugin/load.js');
      const { readResults } = await import('../../report/results-folder.js');
      const { publish } = await import('../publish.js');
      await publish(folder, readResults(folder), { registry: await loadPlugins(flags.plugin), isRewrite: true });
    });
}
