// Bins kept as a list, so that a plugin's syntax can be written and read back without an arithmetic coder.
import type { Coder } from '../plugin/syntax.js';
import { Fault } from './fault.js';

export const BYPASS = -1;

export interface Bin {
  readonly context: number;
  readonly value: number;
}

function describeContext(bin: Pick<Bin, 'context'> | undefined): string {
  return bin === undefined ? 'none' : bin.context === BYPASS ? 'a bypass bin' : `a bin in context ${bin.context}`;
}

export const describeBins = (bins: readonly Bin[]): string =>
  bins.map(({ context, value }) => (context === BYPASS ? value : `${value} in context ${context}`)).join(', ');

/** A coder that hands each bin to `take`, and goes on with what that returns. */
export function coderOf(take: (bin: Bin) => number): Coder {
  return {
    bin: (context, value) => take({ context, value: value ? 1 : 0 }),
    bypass(value, count) {
      let coded = 0;
      for (let bit = count - 1; bit >= 0; bit--)
        coded = 2 * coded + take({ context: BYPASS, value: (value >> bit) & 1 });
      return coded;
    },
  };
}

export function write<T>(code: (coder: Coder) => T): { bins: Bin[]; result: T } {
  const bins: Bin[] = [];
  const result = code(
    coderOf((bin) => {
      bins.push(bin);
      return bin.value;
    }),
  );
  return { bins, result };
}

/** `written` names the place and what was written there. */
export function misread(written: string, problem: string): Fault {
  const advice = 'Go on with the value that each element returns';
  return new Fault('encoder and decoder disagree', `${written}, but ${problem}. ${advice}`);
}

/** Requires `code` to ask for exactly these bins. `judge` finds any problem with its result, which is told first. */
export function read<T>(
  written: string,
  bins: readonly Bin[],
  code: (coder: Coder) => T,
  judge?: (result: T) => string | false,
): T {
  let position = 0;
  const result = code(
    coderOf((asked) => {
      const bin = bins[position++];
      if (bin?.context === asked.context) return bin.value;
      throw misread(
        written,
        `the decoder reads ${describeContext(asked)} where the encoder wrote ${describeContext(bin)}`,
      );
    }),
  );
  const problem = judge?.(result);
  if (problem) throw misread(written, problem);
  if (position < bins.length) throw misread(written, `the decoder leaves ${describeContext(bins[position])} unread`);
  return result;
}
