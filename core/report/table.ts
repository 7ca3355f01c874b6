// A table of plain text, and its three renderings. Whatever a cell holds stays text in each of them.

export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** Which columns hold numbers. They are aligned right, and never hold a user's text. */
  readonly numeric: readonly boolean[];
  /** Sentences that belong under the table wherever it goes. */
  readonly notes: readonly string[];
}

export interface Column<Row> {
  readonly header: string;
  readonly numeric?: boolean;
  readonly cell: (row: Row) => string;
}

export function buildTable<Row>(
  title: string,
  columns: Column<Row>[],
  rows: readonly Row[],
  notes: string[] = [],
): Table {
  return {
    title,
    header: columns.map(({ header }) => header),
    rows: rows.map((row) => columns.map(({ cell }) => cell(row))),
    numeric: columns.map(({ numeric }) => numeric ?? false),
    notes,
  };
}

/** Control characters could move a terminal's cursor or end a table's row. */
export const oneLine = (text: string) => text.replace(/\p{Cc}+/gu, ' ');

function aligned(lines: readonly (readonly string[])[], numeric: readonly boolean[]): string[][] {
  const widths = numeric.map((_, i) => lines.reduce((widest, cells) => Math.max(widest, cells[i].length), 3));
  return lines.map((cells) => cells.map((cell, i) => (numeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))));
}

export function toTerminal({ title, header, rows, numeric, notes }: Table): string {
  const [head, ...body] = aligned(
    [header, ...rows].map((cells) => cells.map(oneLine)),
    numeric,
  );
  const lines = [head, head.map((cell) => '─'.repeat(cell.length)), ...body].map((cells) => cells.join('  ').trimEnd());
  return [oneLine(title), '', ...lines, ...(notes.length > 0 ? ['', ...notes.map(oneLine)] : [])].join('\n');
}

export function escapeMarkdown(text: string): string {
  return oneLine(text)
    .replace(/[\\`*_[\]<>|&~$#!]/g, '\\$&')
    .replace(/^(\s*\d*)([-+=]|(?<=\d)[.)](?= ))/, '$1\\$2');
}

export function toMarkdown({ title, header, rows, numeric, notes }: Table): string {
  const escaped = rows.map((cells) => cells.map((cell, i) => (numeric[i] ? cell : escapeMarkdown(cell))));
  const [head, ...body] = aligned([header.map(escapeMarkdown), ...escaped], numeric);
  const rule = head.map((cell, i) => '-'.repeat(cell.length - 1) + (numeric[i] ? ':' : '-'));
  const lines = [head, rule, ...body].map((cells) => `| ${cells.join(' | ')} |`);
  const below = notes.length > 0 ? ['', ...notes.map((note) => `- ${escapeMarkdown(note)}`)] : [];
  return [`## ${escapeMarkdown(title)}`, '', ...lines, ...below].join('\n');
}

const LATEX_WORDS: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': '\\texttt{"}',
  '×': '$\\times$',
  '†': '\\dag{}',
  // After the \\ that ends a row, a bare [ or * would be taken as its argument.
  '[': '{[}',
  '*': '{*}',
};

export function escapeLatex(text: string): string {
  return oneLine(text)
    .replace(/[\\~^<>|"×†[*&%$#_{}]/g, (character) => LATEX_WORDS[character] ?? `\\${character}`)
    .replace(/-(?=-)/g, '-{}');
}

/** A `table` environment for the booktabs and graphicx packages, which shrinks if it is wider than the text. */
export function toLatex({ title, header, rows, numeric, notes }: Table): string {
  const number = (cell: string) => escapeLatex(cell).replace(/[-+](?=\d)/g, '$$$&$$');
  const line = (cells: readonly string[]) => `    ${cells.join(' & ')} \\\\`;
  return [
    '\\begin{table}',
    '  \\centering\\small',
    `  \\caption{${escapeLatex(title)}}`,
    '  \\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%',
    `  \\begin{tabular}{${numeric.map((isNumber) => (isNumber ? 'r' : 'l')).join('')}}`,
    '    \\toprule',
    line(header.map(escapeLatex)),
    '    \\midrule',
    ...rows.map((cells) => line(cells.map((cell, i) => (numeric[i] ? number(cell) : escapeLatex(cell))))),
    '    \\bottomrule',
    '  \\end{tabular}}',
    ...notes.map((note) => `  \\par{\\footnotesize\\raggedright ${escapeLatex(note)}\\par}`),
    '\\end{table}',
  ].join('\n');
}
