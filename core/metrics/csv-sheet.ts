/** A sheet with the reference and the test side by side, as JVET's reporting sheet has them. */
import type { CsvTable } from './csv.js';
import { columnName, isMeasured, RATE_COLUMNS } from './csv-columns.js';
import { isRemark } from './csv-rows.js';

const REFERENCE = /^(ref|reference|anchor|base|baseline)$/i;
const SIDE = '(ref|reference|anchor|base|baseline|test|tested|proposed)';
const SIDE_IN_HEADING = new RegExp(`^${SIDE}[\\s_:.-]+|[\\s_:.(-]+${SIDE}\\)?$`, 'i');

/** Headings such as `anchor kbps` and `psnr_test`, each as a column and the title of its side. */
export function sidedHeadings(headings: readonly string[]): { columns: string[]; titles: string[] } {
  const texts = headings.map((heading) => heading.trim());
  const titles = texts.map((text) => SIDE_IN_HEADING.exec(text)?.slice(1).join('') ?? '');
  const hasSides = new Set(titles.filter(Boolean)).size > 1;
  return { columns: texts.map((text) => columnName(hasSides ? text.replace(SIDE_IN_HEADING, '') : text)), titles };
}

/** Of two variants, the reference and then the test, if their names tell. */
export function referenceFirst(names: readonly string[]): string[] | undefined {
  const isReference = (name: string) => name.split(/[\s_:()-]+/).some((word) => REFERENCE.test(word));
  if (names.length !== 2 || names.filter(isReference).length !== 1) return undefined;
  return isReference(names[0]) ? [...names] : names.toReversed();
}

/** The sheet with one side below the other, in a column `variant`. Undefined for a table that has no sides. */
export function stackSides(table: CsvTable): { table: CsvTable; sides: string[] } | undefined {
  const { columns, titles = [] } = table;
  const placesOf = (column: string) => [...columns.keys()].filter((i) => columns[i] === column);
  const rates = RATE_COLUMNS.map(placesOf).find((places) => places.length > 1);
  if (!rates) return undefined;
  const repeated = [...new Set(columns)].filter((column) => column && placesOf(column).length === rates.length);
  if (repeated.filter(isMeasured).length < 2) return undefined;
  const start = columns.indexOf(repeated[0]);
  // A measurement that only one side has cannot be compared.
  const shared = [...columns.keys()].filter(
    (i) => !repeated.includes(columns[i]) && !isMeasured(columns[i]) && (columns[i] || i < start),
  );
  const places = rates.map((_, side) => repeated.map((column) => placesOf(column)[side]));

  // A title stands over any of its side's columns, or over a shared one to their left.
  const given = places.map((own) => {
    const nearby = [...own.map((i) => titles[i]), ...titles.slice(0, own[0]).toReversed()];
    return nearby.find((title) => title?.trim())?.trim() ?? '';
  });
  const areNames = given.every(Boolean) && new Set(given).size === given.length;
  const names = areNames ? given : rates.map((_, side) => ['reference', 'test'][side] ?? `test ${side}`);
  const rows = names.flatMap((name, side) =>
    table.rows.map((row) => {
      const cells = [...shared, ...places[side]].map((i) => row.cells[i]);
      return { line: row.line, cells: [...cells, isRemark(row) ? '' : name] };
    }),
  );
  const kept = shared.map((i) => (columns[i] === 'variant' ? '' : columns[i]));
  return {
    table: { path: table.path, columns: [...kept, ...repeated, 'variant'], rows },
    sides: referenceFirst(names) ?? names,
  };
}
