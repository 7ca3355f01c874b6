// Points that were measured elsewhere, read from a CSV file.
import { basename, extname, resolve } from 'node:path';
import { InputError, suggest } from '../../errors.js';
import { type CsvTable, columnIndex, readCsv } from '../../metrics/csv.js';
import { numberColumn } from '../../metrics/csv-numbers.js';
import { yuvPsnr } from '../../metrics/psnr.js';
import { type ExperimentDocument, portablePath } from '../file/document.js';
import type { ImportSpec } from '../file/schema.js';
import type { VariantSpec } from '../file/variants.js';
import { hashFile, isFile } from '../fingerprint.js';
import { METRICS, type Point, type VariantSummary } from '../summary.js';
import type { Input } from './probe.js';

const INPUT_COLUMNS = ['input', 'picture', 'sequence', 'image'];
const VARIANT_COLUMNS = ['variant', 'codec'];
const RATE_COLUMNS = ['bits', 'bytes', 'bpp'];

const firstOf = (table: CsvTable, names: readonly string[]) => names.find((name) => table.columns.includes(name));

/** The table cut down to one variant's rows. */
function rowsOf(table: CsvTable, wanted: string | undefined, ownName: string, where: string): CsvTable {
  const column = firstOf(table, VARIANT_COLUMNS);
  if (!column) {
    if (wanted === undefined) return table;
    throw new InputError(`${where}.variant: ${table.path} has no column "variant" or "codec" to choose by`);
  }
  const index = columnIndex(table, column);
  const names = [...new Set(table.rows.map(({ cells }) => cells[index]))];
  const name = wanted ?? (names.length === 1 ? names[0] : ownName);
  if (!names.includes(name)) {
    throw new InputError(`${where}.variant: ${table.path} has no rows of "${name}". ${suggest(name, names)}`);
  }
  return { ...table, rows: table.rows.filter(({ cells }) => cells[index] === name) };
}

/** A row may call an input by its name or by its file's, as long as only one input answers to that. */
function byName(inputs: readonly Input[]): Map<string, Input | undefined> {
  const names = new Map<string, Input | undefined>();
  for (const input of inputs) {
    for (const alias of new Set([basename(input.path), basename(input.path, extname(input.path))])) {
      names.set(alias, names.has(alias) ? undefined : input);
    }
  }
  for (const input of inputs) names.set(input.name, input);
  return names;
}

export function importPoints(
  document: ExperimentDocument,
  spec: VariantSpec,
  source: ImportSpec,
  inputs: readonly Input[],
): { points: Point[]; summary: VariantSummary } {
  const where = document.where([...spec.path, 'import']);
  const { folder } = document.origin([...spec.path, 'import', 'csv']);
  const path = resolve(folder, portablePath(folder, source.csv));
  if (!isFile(path)) throw new InputError(`${where}.csv: there is no file ${path}`);
  const whole = readCsv(path, [INPUT_COLUMNS, ['qp'], RATE_COLUMNS, ['psnr_y']]);
  const table = rowsOf(whole, source.variant, spec.name, where);
  const numbers = (...names: string[]) => numberColumn(table, firstOf(table, names) ?? names[0]);
  const [qps, rates, frames] = [numbers('qp'), numbers(...RATE_COLUMNS), numbers('frames')];
  const [encodes, decodes] = [numbers('encode_seconds', 'cpu_seconds'), numbers('decode_seconds')];
  const qualities = METRICS.map((metric) => ({ metric, values: numbers(metric) }));
  const unit = firstOf(table, RATE_COLUMNS);
  const nameIndex = columnIndex(table, firstOf(table, INPUT_COLUMNS) ?? '');
  const known = byName(inputs);

  const points = new Map<string, Point>();
  for (const [row, { line, cells }] of table.rows.entries()) {
    const fail = (cause: string) => new InputError(`${path}: line ${line}: ${cause}`);
    const input = known.get(cells[nameIndex]);
    if (!input && known.has(cells[nameIndex])) throw fail(`"${cells[nameIndex]}" could be any of several inputs`);
    const [qp, rate] = [qps[row], rates[row]];
    if (!input || (qp !== null && spec.qps && !spec.qps.includes(qp))) continue;
    if (qp === null || !Number.isFinite(qp)) throw fail('the QP is missing');
    if (rate === null || !(rate > 0 && rate < Infinity)) throw fail(`expected a positive number of ${unit}`);
    const coded = input.frameHashes.length;
    if ((frames[row] ?? coded) !== coded) throw fail(`the row is of ${frames[row]} frames, but ${coded} are coded`);
    const id = `${input.name}\n${qp}`;
    if (points.has(id)) throw fail(`a second row for ${input.name} at QP ${qp}`);

    const found = Object.fromEntries(qualities.map(({ metric, values }) => [metric, values[row]]));
    // Other programs weigh the planes in other ways, so YUV is always worked out here.
    const { psnr_y: y, psnr_u: u, psnr_v: v } = found;
    if (y === null) throw fail('the luma PSNR is missing');
    found.psnr_yuv = u === null || v === null ? null : yuvPsnr(y, u, v);
    const given = Object.entries(found).filter(([, value]) => value !== null);
    const seconds = (median: number | null) => (median !== null && Number.isFinite(median) ? { median } : undefined);
    const scale = unit === 'bits' ? 1 : unit === 'bytes' ? 8 : input.format.width * input.format.height * coded;
    points.set(id, {
      variant: spec.name,
      input: input.name,
      qp,
      bits: rate * scale,
      quality: Object.fromEntries(given.map(([metric, value]) => [metric, value === Infinity ? null : value])),
      encode: seconds(encodes[row]),
      decode: seconds(decodes[row]),
    });
  }
  if (points.size === 0) {
    const example = table.rows[0]
      ? `, such as "${inputs[0].name}"; its first is of "${table.rows[0].cells[nameIndex]}"`
      : '';
    throw new InputError(`${where}: no row of ${path} is of one of the inputs${example}`);
  }
  const sorted = [...points.values()].sort((a, b) => a.qp - b.qp);
  const ownQps = [...new Set(sorted.map(({ qp }) => qp))];
  return {
    points: sorted,
    summary: { name: spec.name, qps: ownQps, kind: 'imported', csv: basename(path), hash: hashFile(path) },
  };
}
