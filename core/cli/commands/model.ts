import type { Command } from 'commander';

export function register(program: Command): void {
  program
    .command('model')
    .description('bring a trained network into the codec')
    .command('import')
    .description('quantise an ONNX network to integers, and write it as a model file')
    .argument('<net.onnx>', 'the network')
    .requiredOption('--calibration <file.npz>', 'a dump, from which to learn how large the values get')
    .option('--for <name>', "the plugin that makes the inputs from the dump (default: arrays with the inputs' names)")
    .option('--plugin <path...>', 'the file or package of that plugin, unless it is built in')
    .option('-o, --output <file.model>', "the file to write (default: the network's name, with .model)")
    .option('--json', 'print the report as JSON')
    .action(async (network: string, flags) => {
      const { importAction } = await import('../model-action.js');
      await importAction(network, flags);
    });
}
