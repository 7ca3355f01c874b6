// The compiled text of outside plugins. Loading the compiler takes as long as all the rest of a worker's start, and a
// plugin is evaluated afresh for each encoder and decoder. So a file is compiled again only when its source differs.

export interface SourceFile {
  readonly filename?: string;
  readonly source: string;
  /** Whether it is compiled to allow a top-level `await`. */
  readonly async?: boolean;
}

export interface CompiledFile extends SourceFile {
  readonly code: string;
}

const kept = new Map<string, CompiledFile>();
const keyOf = (file: SourceFile): string => `${Boolean(file.async)} ${file.filename}`;

export function keepCompiled(file: CompiledFile): void {
  kept.set(keyOf(file), file);
}

export function compileOnce(file: SourceFile, compile: () => string): string {
  const earlier = kept.get(keyOf(file));
  if (earlier?.source === file.source) return earlier.code;
  const code = compile();
  keepCompiled({ filename: file.filename, source: file.source, async: file.async, code });
  return code;
}

/** Those of these files that this process has compiled. */
export function compiledAmong(files: Readonly<Record<string, unknown>>): CompiledFile[] {
  return [...kept.values()].filter(({ filename = '' }) => filename in files);
}
