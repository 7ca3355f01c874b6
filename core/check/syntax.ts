// Holds a plugin's own syntax to its one rule: what is written is what is read.
import type { Coder } from '../plugin/syntax.js';
import { Fault } from './fault.js';

interface Element {
  readonly kind: string;
  readonly value: number;
}

function tape(take: (kind: string, value: number) => number): Coder {
  return {
    bin: (context, value) => take(`a bin in context ${context}`, value ? 1 : 0),
    bypass: (value, count) => take(`${count} bypass bin(s)`, value & ((1 << count) - 1)),
  };
}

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
    const fail = (problem: string): never => {
      throw new Fault(
        'encoder and decoder disagree',
        `${where}: ${name(option)} is written, but ${problem}. Go on with the value that each element returns`,
      );
    };
    const elements: Element[] = [];
    const writer = tape((kind, value) => {
      elements.push({ kind, value });
      return value;
    });
    const written = code(writer, option);
    if (written !== option) fail(`the encoder gets back ${name(written)}`);
    let position = 0;
    const reader = tape((kind) => {
      const element = elements[position++];
      if (element?.kind !== kind) fail(`the decoder reads ${kind} where the encoder wrote ${element?.kind ?? 'none'}`);
      return element.value;
    });
    const read = code(reader, held);
    if (read !== option) fail(`the decoder reads ${name(read)}`);
    if (position < elements.length) fail(`the decoder leaves ${elements[position].kind} unread`);
    return elements.map(({ kind, value }) => `${value} as ${kind}`).join(', ');
  });
  return `[${codewords.join('; ')}]`;
}
