import { injectable, type Report } from '../plugin/tokens.js';

/** Collects the names of the plugins that act, while a decoder is tracing. */
@injectable()
export class ToolLog {
  /** Where names go; undefined when nobody is listening. */
  names: string[] | undefined = undefined;

  private readonly details = new Map<string, Map<string, string>>();

  /** Gives `plugin:detail`, as the same string each time, which is then quick to compare and to look up. */
  detailed(plugin: string, detail: string): string {
    const names = this.details.get(plugin) ?? new Map<string, string>();
    const name = names.get(detail) ?? `${plugin}:${detail}`;
    this.details.set(plugin, names.set(detail, name));
    return name;
  }

  reporter(plugin: string): Report {
    return (detail) => {
      this.names?.push(plugin);
      if (detail !== undefined) this.names?.push(this.detailed(plugin, detail));
    };
  }
}
