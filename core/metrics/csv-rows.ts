/** Tells a table's points from the totals, means and notes among them. */
import type { CsvRow, CsvTable } from './csv.js';
import { INPUT_COLUMNS, isMeasured, VARIANT_COLUMNS } from './csv-columns.js';

const SUMMARY_ROW = /^(grand total|totals?|sum|mean|average|avg|overall)( \(.*\))?[:.]?$/i;

export function onlyPoints(table: CsvTable, notices: string[]): CsvTable {
  const { columns } = table;
  const qpOf = ({ cells }: CsvRow) => cells[columns.indexOf('qp')] ?? '';
  const hasQp = (row: CsvRow) => /^\D{0,3}\d/.test(qpOf(row));
  const mostHaveQp = 2 * table.rows.filter(hasQp).length > table.rows.length;

  function whyNot(row: CsvRow): string | undefined {
    const { cells } = row;
    // A variant may well be called "average", and its rows have a QP.
    const label = cells.find(
      (cell, i) => SUMMARY_ROW.test(cell) && !(hasQp(row) && VARIANT_COLUMNS.includes(columns[i])),
    );
    if (label) return `("${label}") is not a point and is left out`;
    // Among rows that have a QP, one with figures but no QP or input is a total or a mean, whatever it is called.
    const namesInput = cells.some((cell, i) => cell && INPUT_COLUMNS.includes(columns[i]));
    const hasFigures = cells.some((cell, i) => isMeasured(columns[i]) && /\d/.test(cell));
    return mostHaveQp && !hasQp(row) && hasFigures && !namesInput
      ? 'has no QP, unlike the others, and is left out'
      : undefined;
  }

  const rows = table.rows.filter((row) => {
    const reason = whyNot(row);
    if (reason) notices.push(`${table.path}: line ${row.line} ${reason}`);
    return !reason;
  });
  return { ...table, rows };
}

/** A heading or a note is one cell that starts with a letter. A row of units has brackets or bare units alone. */
export function isRemark({ cells }: CsvRow): boolean {
  const filled = cells.filter(Boolean);
  if (filled.length === 1) return /^[\p{L}*(`]/u.test(filled[0]);
  return filled.every((cell) => /^[([]?(db|[km]?b(ps|(it)?\/s)|bits?|bytes?|bpp|s|sec|-)[)\]]?$/i.test(cell));
}
