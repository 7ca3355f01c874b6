import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('init')
    .description('write a runnable experiment, sample pictures and a schema for editors')
    .argument('[dir]', 'where to write them', '.')
    .action(async (folder: string) => {
      const { init } = await import('../authoring-actions.js');
      await init(folder);
    });
}
