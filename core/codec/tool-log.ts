import { injectable, type Report } from '../plugin/tokens.js';

/** Collects the names of the plugins that act, while a decoder is tracing. */
@injectable()
export class ToolLog {
  /** Where names go; undefined when nobody is listening. */
  names: string[] | undefined = undefined;

  note(name: string): void {
    if (this.names !== undefined && !this.names.includes(name)) this.names.push(name);
  }

  reporter(plugin: string): Report {
    return (detail) => {
      if (this.names === undefined) return;
      this.note(plugin);
      if (detail !== undefined) this.note(`${plugin}:${detail}`);
    };
  }
}
