import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('plugins')
    .description('list the plugins with their options, defaults and ranges')
    .argument('[name...]', 'list only these')
    .option('--plugin <path...>', 'also list the plugins of these files or packages')
    .option('--json', 'print the list as JSON, with a JSON Schema of the options')
    .action(async (names: string[], flags) => {
      const { listPlugins } = await import('../authoring-actions.js');
      await listPlugins(names, flags);
    });
}
