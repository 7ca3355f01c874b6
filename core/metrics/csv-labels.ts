/** The input and the variant that each row of a table is of. */
import { stripVTControlCharacters } from 'node:util';
import { type CsvRow, type CsvTable, columnIndex, textColumn } from './csv.js';
import { CONDITION_COLUMNS, INPUT_COLUMNS, isMeasured, VARIANT_COLUMNS } from './csv-columns.js';
import { isRemark } from './csv-rows.js';

/** Empty where the table does not say. */
export interface LabelledRow extends CsvRow {
  readonly input: string;
  readonly variant: string;
}

export interface LabelledTable extends CsvTable {
  readonly rows: readonly LabelledRow[];
}

/** Headings that often, but not always, stand over the inputs' names. */
const LIKELY_INPUT =
  /(^|_)(name|file|filename|path|seq|sequences?|source|content|title|img|(input|image|picture|clip|video)s?)(_|$)/;

/** A spreadsheet's merged cell fills only its top row. */
export function filledColumn({ rows }: CsvTable, index: number): string[] {
  let above = '';
  return rows.map(({ cells }) => {
    const text = stripVTControlCharacters(cells[index] ?? '').normalize();
    // An apostrophe before a name such as =1+1 only keeps a spreadsheet from running it.
    above = text.replace(/^'(?=\s*[=+\-@#])/, '') || above;
    return above;
  });
}

const firstIndex = (table: CsvTable, columns: readonly string[]) =>
  columns.map((column) => columnIndex(table, column)).find((index) => index >= 0) ?? -1;

/** `isInput` recognises an input's name, where the caller knows the inputs. */
export function labelled(whole: CsvTable, notices: string[], isInput?: (name: string) => boolean): LabelledTable {
  // A name on a line of its own heads the rows below it, so remarks go only once names are filled down.
  const isPoint = whole.rows.map((row) => !isRemark(row));
  const table = { ...whole, rows: whole.rows.filter((_, row) => isPoint[row]) };
  const column = (index: number) => filledColumn(whole, index).filter((_, row) => isPoint[row]);
  const qps = textColumn(table, 'qp');
  const variants = column(firstIndex(table, VARIANT_COLUMNS));
  const names = withClasses(table, column);
  const stated = names(firstIndex(table, INPUT_COLUMNS));
  const inputs = stated.some(Boolean) ? stated : inferInputs(table, names, variants, notices, isInput);
  const [inputNames, variantNames] = [
    unifySpellings(table, inputs, (row) => `${folded(variants[row])}\n${qps[row]}`, notices),
    unifySpellings(table, variants, (row) => `${folded(inputs[row])}\n${qps[row]}`, notices),
  ];
  return { ...table, rows: table.rows.map((row, i) => ({ ...row, input: inputNames[i], variant: variantNames[i] })) };
}

/** A name that stands in two classes gets each one's letter: JVET's sheet has a RaceHorses in class C and in class D. */
function withClasses(table: CsvTable, column: (index: number) => string[]): (index: number) => string[] {
  const isClasses = (heading: string, i: number) =>
    heading === 'class' || /^class \w\d?$/i.test(table.rows[0]?.cells[i]);
  const classes = column(table.columns.findIndex(isClasses)).map((name) => name.replace(/^class /i, ''));
  return (index) => {
    const names = column(index);
    const last = new Map(names.map((name, row) => [name, classes[row]]));
    const shared = new Set(names.filter((name, row) => name && last.get(name) !== classes[row]));
    return names.map((name, row) => (shared.has(name) ? name + classes[row] : name));
  };
}

/** `BQMall_QP22.bin` and `BQMall_QP27.bin` are of one input. */
export function withoutQp(name: string, qp: string): string {
  const marked = name.replace(/(^|[-_. ])qp?[-_= ]?\d+(?![a-z\d])|qp\d+/i, '');
  if (marked !== name || !/^\d+$/.test(qp)) return marked.replace(/^[-_. /]+|\/$/g, '');
  return name.replace(new RegExp(`^(?:(.*)[-_. /])?${qp}(?![a-z\\d])`, 'i'), '$1').replace(/^[-_. /]+/, '');
}

/** Without a column that is known to name the inputs, the one that parts the rows into curves does. */
function inferInputs(
  table: CsvTable,
  column: (index: number) => string[],
  variants: readonly string[],
  notices: string[],
  isInput?: (name: string) => boolean,
): string[] {
  const qps = textColumn(table, 'qp');
  const hasQps = qps.some(Boolean);
  const known: readonly string[] = ['qp', ...CONDITION_COLUMNS, ...VARIANT_COLUMNS];
  const repeatsQp = (names: readonly string[]) =>
    new Set(qps.map((qp, row) => `${variants[row]}\n${names[row]}\n${qp}`)).size < qps.length;
  const none = qps.map(() => '');
  const isPooled = hasQps && repeatsQp(none);

  const candidates = table.columns.flatMap((heading, index) => {
    if (isMeasured(heading) || known.includes(heading)) return [];
    const written = column(index);
    return [written, written.map((name, row) => withoutQp(name, qps[row]))].flatMap((names) => {
      const sizes = new Map<string, number>();
      for (const name of names) sizes.set(name, (sizes.get(name) ?? 0) + 1);
      const isText = names.every((name) => /\p{L}/u.test(name));
      const isRecognised = isText && isInput !== undefined && [...sizes.keys()].some(isInput);
      const isLikely = LIKELY_INPUT.test(heading);
      const splits = sizes.size > 1 && (hasQps ? isPooled : isText && Math.min(...sizes.values()) > 2);
      const givesCurves = !sizes.has('') && 2 * sizes.size <= names.length && !(hasQps && repeatsQp(names));
      if (!isRecognised && !(givesCurves && (splits || (isLikely && (isPooled || !hasQps || sizes.size === 1)))))
        return [];
      const rank = [Number(isRecognised), Number(isLikely), Number(isText), sizes.size, index];
      return { names, heading: heading ? `"${heading}"` : `${index + 1}`, isSure: isRecognised || isLikely, rank };
    });
  });
  const [best] = candidates.sort((a, b) => b.rank.map((value, i) => value - a.rank[i]).find(Boolean) ?? 0);
  if (best && !best.isSure) notices.push(`${table.path}: column ${best.heading} is taken to name the inputs`);
  return best?.names ?? none;
}

const folded = (name: string) => name.normalize('NFKC').toLowerCase().replace(/\.$/, '');

/** A name that a few rows have in another case, or with a full stop, is the usual one if those rows fill its gaps. */
function unifySpellings(table: CsvTable, names: string[], pointOf: (row: number) => string, notices: string[]) {
  const points = new Map<string, string[]>();
  for (const [row, name] of names.entries())
    if (!points.get(name)?.push(pointOf(row))) points.set(name, [pointOf(row)]);
  const usual = new Map<string, string>();
  const meant = new Map<string, string>();
  const hasQps = table.columns.includes('qp');
  for (const [name, own] of [...points].sort(([, a], [, b]) => b.length - a.length)) {
    const other = usual.get(folded(name));
    if (other === undefined) {
      usual.set(folded(name), name);
      continue;
    }
    const taken = new Set(points.get(other));
    const isSlip = hasQps ? own.length < taken.size && !own.some((point) => taken.has(point)) : own.length === 1;
    if (!isSlip) continue;
    meant.set(name, other);
    notices.push(`${table.path}: "${name}" is read as "${other}"`);
  }
  return names.map((name) => meant.get(name) ?? name);
}
