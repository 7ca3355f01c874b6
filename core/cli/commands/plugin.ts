import type { Command } from 'commander';
import { PLUGIN_KINDS } from '../../plugin/kinds.js';

export function register(program: Command): void {
  const plugin = program.command('plugin').description('start a plugin of your own, or check one');
  plugin
    .command('new')
    .description('write NAME.ts, a working plugin, and NAME.json5, its experiment')
    .argument('<kind>', PLUGIN_KINDS.filter((kind) => kind !== 'base').join(', '))
    .argument('<name>', 'lower-case words joined by hyphens')
    .action(async (kind: string, name: string) => {
      const { createPlugin } = await import('../authoring-actions.js');
      await createPlugin(kind, name);
    });
  plugin
    .command('check')
    .description('look for the mistakes that ruin experiments, and time the plugin')
    .argument('<path>', "a plugin's file or package, or the name of a built-in plugin")
    .option('--options <json5>', 'the options to check it with, as in "{ strength: 4 }"')
    .option('--codec <file>', 'the codec to add it to, as for encode (default: the anchor)')
    .option('--inputs <file...>', 'pictures to try besides the bundled ones')
    .action(async (path: string, flags) => {
      const { checkAction } = await import('../check-action.js');
      await checkAction(path, flags);
    });
}
