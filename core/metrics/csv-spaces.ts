/** Tables whose cells are split by spaces, as scripts print them. */
import { InputError } from '../errors.js';
import type { CsvRow } from './csv.js';

const WIDE_GAP = /\s{2,}|\t/;

/** The ways to split a header: at every space that is not part of `Y psnr (dB)`, or only where spaces are wide. */
export function spacedHeadings(lines: readonly string[], index: number): string[][] {
  const text = lines[index].replace(/^\s*[#%]/, '').trim();
  const words =
    text.match(/(?:(?:yuv|[yuv]|rgb) (?=psnr(?![-_\w]))|(?:enc|dec) (?=t\b))?\S+(?: [([][^\s()[\]]+[)\]])?/gi) ?? [];
  const wide = text.split(WIDE_GAP);
  const below = lines.slice(index + 1, index + 4).find((line) => /\d/.test(line)) ?? '';
  const fitsWords = below.trim().split(/\s+/).length === words.length;
  return (fitsWords ? [words] : [wide, words]).filter((headings) => headings.length > 1);
}

/** An empty cell cannot be seen in such a table, so a row with too few cells is refused. */
export function spacedRows(lines: readonly string[], headerIndex: number, count: number, path: string): CsvRow[] {
  return lines.flatMap((line, index) => {
    const text = line.trim().replace(/(?<=\d) dB\b/g, '');
    if (index <= headerIndex || !/\d/.test(text) || /^[#%]/.test(text) || line === lines[headerIndex]) return [];
    const words = text.split(/\s+/);
    const cells = [words, text.split(WIDE_GAP)].find(({ length }) => length === count);
    if (cells) return { line: index + 1, cells };
    if (/^(total|sum|mean|average|avg|overall)\b/i.test(text)) return [];
    throw new InputError(
      `${path}: line ${index + 1} has ${words.length} cells under ${count} headings. ` +
        'In a table split by spaces, every cell must be filled; or save it as CSV.',
    );
  });
}
