/** Parsers of flag values. `--help` loads this file, so it imports nothing heavy. */
import { InvalidArgumentError } from 'commander';

export const MATRICES = ['bt709', 'bt601', 'bt2020'];

export function wholeNumber(min: number, max = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${min}${max < Infinity ? ` to ${max}` : ''}.`);
  };
}

export function pictureSize(text: string): { width: number; height: number } {
  const match = /^(\d+)[x×](\d+)$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Expected width and height, as in 1920x1080.');
  return { width: Number(match[1]), height: Number(match[2]) };
}

/** Values with commas between them. */
export function listOf<T>(parse: (text: string) => T): (text: string) => T[] {
  return (text) => [...new Set(text.split(',').map((item) => parse(item.trim())))];
}

export function oneOf<T extends string>(choices: readonly T[]): (text: string) => T {
  return (text) => {
    if (choices.includes(text as T)) return text as T;
    throw new InvalidArgumentError(`Expected some of ${choices.join(', ')}.`);
  };
}
