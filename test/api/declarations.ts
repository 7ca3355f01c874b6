// Reads the built declaration files as the compiler lays them out: each statement starts in the first column.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

interface Module {
  readonly declared: Map<string, string>;
  /** For each imported or re-exported name, its module and its name there. */
  readonly linked: Map<string, { from: string; name: string }>;
}

function readModule(file: string): Module {
  const text = readFileSync(file, 'utf8').replace(/^ *\/\*[\s\S]*?\*\/\n/gm, '');
  const module: Module = { declared: new Map(), linked: new Map() };
  for (const statement of text.trim().split(/\n(?=[a-z])/)) {
    const link = /^(?:import|export) (?:type )?\{(.*)\} from '(.*)';$/s.exec(statement);
    const name = /^(?:export )?(?:declare )?(?:interface|type|const|function|class) (\w+)/.exec(statement)?.[1];
    if (link) {
      for (const entry of link[1].split(',')) {
        const [original, alias = original] = entry
          .trim()
          .replace(/^type /, '')
          .split(' as ');
        module.linked.set(alias, { from: link[2], name: original });
      }
    } else if (name) {
      module.declared.set(name, (module.declared.get(name) ?? '') + statement.replace(/^(export )?(declare )?/, ''));
    } else if (!/^(import '.*'|export \{\});$/.test(statement)) {
      throw new Error(`${file}: cannot follow "${statement}"`);
    }
  }
  return module;
}

/** The names that an entry point exports, then every declaration that they reach, without comments. */
export function describeEntryPoint(entry: string): string {
  const reached = new Map<string, string>();
  const visit = (file: string, name: string): void => {
    const { declared, linked } = readModule(file);
    const link = linked.get(name);
    const text = link ? `${name} from '${link.from}'` : declared.get(name);
    if (link?.from.startsWith('.')) {
      visit(join(dirname(file), link.from.replace(/\.js$/, '.d.ts')), link.name);
    } else if (text && !reached.has(text)) {
      reached.set(text, name);
      if (text.includes('import(')) throw new Error(`${file}: give ${name} a type that is imported by name`);
      for (const word of new Set(text.match(/\w+\b(?!\??:)/g)))
        if (declared.has(word) || linked.has(word)) visit(file, word);
    }
  };
  const names = [...readModule(entry).linked.keys(), ...readModule(entry).declared.keys()].sort();
  for (const name of names) visit(entry, name);
  const sorted = [...reached].sort(([, a], [, b]) => (a < b ? -1 : 1)).map(([text]) => text);
  return `exports:\n${names.map((name) => `  ${name}`).join('\n')}\n\n${sorted.join('\n\n')}\n`;
}
