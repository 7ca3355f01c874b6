import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { forbidExit } from '../plugin/guards.js';

// A command's file holds only its flags: the action imports what it needs, so that `--help` answers at once.
const commands: { register(program: Command): void }[] = await Promise.all([
  // One line a command, in the order of `--help`.
  import('./commands/run.js'),
  import('./commands/merge.js'),
  import('./commands/report.js'),
  import('./commands/cache.js'),
  import('./commands/encode.js'),
  import('./commands/decode.js'),
  import('./commands/inspect.js'),
  import('./commands/bdrate.js'),
  import('./commands/dump.js'),
  import('./commands/model.js'),
  import('./commands/init.js'),
  import('./commands/plugins.js'),
  import('./commands/plugin.js'),
]);

/** Prints a failure and gives its exit code: 2 for bad usage or input, 1 for anything else. */
async function report(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const { InputError } = await import('../errors.js');
  if (error instanceof InputError) {
    console.error(error.message);
    return 2;
  }
  // The system's own errors, such as a full disk, name their cause and file; a stack would only hide that.
  console.error(error instanceof Error && 'syscall' in error ? error.message : error);
  return 1;
}

/** Runs one command, given the words after `intralab`. It sets `process.exitCode` unless all went well. */
export async function runCommand(args: readonly string[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));
  const program = new Command('intralab').description(description).version(version).exitOverride();
  for (const command of commands) command.register(program);

  forbidExit();
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode = await report(error);
  }
}
