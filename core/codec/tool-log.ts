import { injectable, type Report } from '../plugin/tokens.js';

/** Gives `plugin:detail`, as the same string each time, which is then quick to compare and to look up. */
export function detailNamer(plugin: string): (detail: string) => string {
  const names = new Map<string, string>();
  return (detail) => {
    let name = names.get(detail);
    if (name === undefined) {
      name = `${plugin}:${detail}`;
      names.set(detail, name);
    }
    return name;
  };
}

/** Collects the names of the plugins that act, while a decoder is tracing. */
@injectable()
export class ToolLog {
  /** Where names go; undefined when nobody is listening. */
  names: string[] | undefined = undefined;

  note(name: string): void {
    if (this.names !== undefined && !this.names.includes(name)) this.names.push(name);
  }

  reporter(plugin: string): Report {
    const named = detailNamer(plugin);
    return (detail) => {
      if (this.names === undefined) return;
      this.note(plugin);
      if (detail !== undefined) this.note(named(detail));
    };
  }
}
