import { optionsSchema, terminalCatalogue } from '../authoring/catalogue.js';
import { initProject, newPlugin } from '../authoring/scaffold.js';
import { InputError, suggest } from '../errors.js';
import { loadPlugins } from '../plugin/load.js';

function printWritten(paths: readonly string[], nextCommands: readonly string[]): void {
  for (const path of paths) console.log(`wrote ${path}`);
  console.log(`\nNext:\n${nextCommands.map((command) => `  npx intralab ${command}`).join('\n')}`);
}

export async function init(folder: string): Promise<void> {
  const written = initProject(folder, await loadPlugins());
  const file = written[written.length - 1];
  printWritten(written, [`run ${/^[\w./-]+$/.test(file) ? file : `"${file}"`}`]);
}

export async function createPlugin(kind: string, name: string): Promise<void> {
  printWritten(newPlugin(kind, name, '.', await loadPlugins()), [`plugin check ${name}.ts`, `run ${name}.json5`]);
}

export async function listPlugins(
  names: readonly string[],
  flags: { plugin?: string[]; json?: boolean },
): Promise<void> {
  const all = (await loadPlugins(flags.plugin)).all().map(({ definition }) => definition);
  const known = all.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`unknown plugin "${unknown}". ${suggest(unknown, known)}`);
  const plugins = all.filter(({ name }) => names.length === 0 || names.includes(name));
  const entries = () =>
    plugins.map((plugin) => {
      const { name, kind, version, description } = plugin;
      return { name, kind, version, description, options: optionsSchema(plugin) };
    });
  process.stdout.write(flags.json ? `${JSON.stringify(entries(), null, 2)}\n` : terminalCatalogue(plugins));
}
