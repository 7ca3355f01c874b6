// Holds the syntax of a choice to its one rule: what is written is what is read.
import type { Coder } from '../plugin/syntax.js';
import { Fault } from './fault.js';
import { type Bin, coderOf, describeBins, misread, read, write } from './tape.js';

export interface Choice<Option> {
  readonly where: string;
  readonly offered: readonly Option[];
  /** What the decoder passes in place of the value that it does not know yet. */
  readonly held: Option;
  code(coder: Coder, value: Option): Option;
  name(option: Option): string;
}

/** Writes each offered option and reads it back. Returns all the bins, in words. */
export function checkSyntax<Option>({ where, offered, held, code, name }: Choice<Option>): string {
  const codewords = offered.map((option) => {
    const written = `${where}: ${name(option)} is written`;
    const { bins, result } = write((coder) => code(coder, option));
    if (result !== option) throw misread(written, `the encoder gets back ${name(result)}`);
    read(
      written,
      bins,
      (coder) => code(coder, held),
      (found) => found !== option && `the decoder reads ${name(found)}`,
    );
    return describeBins(bins);
  });
  return `[${codewords.join('; ')}]`;
}

/** The codec never makes this call, so the plugin need not survive it. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function neverSent(where: string, bins: readonly Bin[]): Fault {
  return new Fault(
    'syntax that is never sent',
    `${where}: it would send ${bins.length} bin(s) with one option on offer, but it is not called then. ` +
      "Send nothing there but the choice among `offered`; data belongs in a predictor's codeData()",
  );
}

/** Requires a `code` that is skipped, because one option is offered, to have had nothing to send. */
export function checkSkipped(where: string, code: (coder: Coder) => unknown): void {
  const bins = attempt(() => write(code).bins) ?? [];
  if (bins.length > 0) throw neverSent(where, bins);
}

/** The same, but a bin that picks among options may stay. One whose two values both give the same option is data. */
export function checkSkippedData<Option>(where: string, only: Option, code: (coder: Coder) => Option): void {
  const bins = attempt(() => write(code).bins) ?? [];
  const withLast = (bin: number): Option => {
    let position = 0;
    return code(coderOf(({ value }) => (++position === bins.length ? bin : value)));
  };
  if (bins.length > 0 && [0, 1].every((bin) => attempt(() => withLast(bin)) === only)) throw neverSent(where, bins);
}
