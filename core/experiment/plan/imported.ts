// Points that were measured elsewhere, read from a CSV file.
import { basename, extname, resolve } from 'node:path';
import { InputError, suggest } from '../../errors.js';
import { type CsvTable, labelColumn, readCsv } from '../../metrics/csv.js';
import { INPUT_COLUMNS, inputStem, loosePath, VARIANT_COLUMNS } from '../../metrics/csv-columns.js';
import { numberColumn } from '../../metrics/csv-numbers.js';
import { yuvPsnr } from '../../metrics/psnr.js';
import { type ExperimentDocument, portablePath } from '../file/document.js';
import type { ImportSpec } from '../file/schema.js';
import type { VariantSpec } from '../file/variants.js';
import { hashFile, isFile } from '../fingerprint.js';
import { METRICS, type Point, type VariantSummary } from '../summary.js';
import type { Input } from './probe.js';

/** A rate for each second would need the frame rate that the other program assumed. */
const RATE_COLUMNS = ['bits', 'bytes', 'bpp'];

const firstOf = (table: CsvTable, names: readonly string[]) => names.find((name) => table.columns.includes(name));

/** A row without an input, a QP or a rate is a note, which would otherwise pass for part of the merged cell above. */
function withoutNotes(table: CsvTable): CsvTable {
  const columns = ['qp', ...RATE_COLUMNS].map((name) => table.columns.indexOf(name));
  const inputColumn = table.columns.indexOf(firstOf(table, INPUT_COLUMNS) ?? '');
  return { ...table, rows: table.rows.filter(({ cells }) => cells[inputColumn] || columns.some((i) => cells[i])) };
}

/** The table cut down to one variant's rows, and the input that each of them names. */
function rowsOf(whole: CsvTable, wanted: string | undefined, ownName: string, where: string) {
  if (wanted !== undefined && !firstOf(whole, VARIANT_COLUMNS)) {
    throw new InputError(`${where}.variant: ${whole.path} has no column "variant" or "codec" to choose by`);
  }
  const variants = labelColumn(whole, VARIANT_COLUMNS);
  const names = [...new Set(variants)];
  const name = (wanted ?? (names.length === 1 ? names[0] : ownName)).normalize();
  if (names.length > 0 && !names.includes(name)) {
    throw new InputError(`${where}.variant: ${whole.path} has no rows of "${name}". ${suggest(name, names)}`);
  }
  const isChosen = (_: unknown, row: number) => variants[row] === name;
  return {
    table: { ...whole, rows: whole.rows.filter(isChosen) },
    inputNames: labelColumn(whole, INPUT_COLUMNS).filter(isChosen),
  };
}

/** The inputs that a row's name may stand for: the one of that name, else by file name, else by its path's end. */
function inputFinder(inputs: readonly Input[]): (name: string) => Input[] {
  const index = (keysOf: (input: Input) => string[]) => {
    const found = new Map<string, Input[]>();
    for (const input of inputs) {
      for (const key of new Set(keysOf(input).map((text) => text.normalize()))) {
        found.set(key, [...(found.get(key) ?? []), input]);
      }
    }
    return found;
  };
  const byName = index(({ name }) => [name]);
  const byFile = index(({ path }) => [basename(path), basename(path, extname(path))]);
  const byStem = index(({ path }) => [inputStem(path)]);
  // A row of `kodak/01.png` is not one of `tecnick/01.png`.
  const loosely = (name: string) =>
    byStem.get(inputStem(name))?.filter(({ path }) => loosePath(path.normalize()).endsWith(`/${loosePath(name)}`));
  return (name) => byName.get(name) ?? byFile.get(name) ?? loosely(name) ?? [];
}

export function importPoints(
  document: ExperimentDocument,
  spec: VariantSpec,
  source: ImportSpec,
  inputs: readonly Input[],
): { points: Point[]; summary: VariantSummary; path: string } {
  const where = document.where([...spec.path, 'import']);
  const { folder } = document.origin([...spec.path, 'import', 'csv']);
  const path = resolve(folder, portablePath(folder, source.csv));
  if (!isFile(path)) throw new InputError(`${where}.csv: there is no file ${path}`);
  const whole = readCsv(path, [INPUT_COLUMNS, ['qp'], RATE_COLUMNS, ['psnr_y']]);
  const { table, inputNames } = rowsOf(withoutNotes(whole), source.variant, spec.name, where);
  const numbers = (...names: string[]) => numberColumn(table, firstOf(table, names) ?? names[0]);
  const [qps, rates, frames] = [numbers('qp'), numbers(...RATE_COLUMNS), numbers('frames')];
  const [encodes, decodes] = [numbers('encode_seconds', 'cpu_seconds'), numbers('decode_seconds')];
  const qualities = METRICS.map((metric) => ({ metric, values: numbers(metric) }));
  const unit = firstOf(table, RATE_COLUMNS);
  const findInputs = inputFinder(inputs);

  const points = new Map<string, Point>();
  for (const [row, { line }] of table.rows.entries()) {
    const fail = (cause: string) => new InputError(`${path}: line ${line}: ${cause}`);
    const [input, another] = findInputs(inputNames[row]);
    if (another) throw fail(`"${inputNames[row]}" could be any of several inputs`);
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
    const tooHigh = ['ssim', 'ms_ssim', 'ms_ssim_rgb'].find((metric) => (found[metric] ?? 0) > 1);
    if (tooHigh) throw fail(`expected ${tooHigh} from 0 to 1, not in decibels or percent`);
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
    const example = table.rows[0] ? `, such as "${inputs[0].name}"; its first is of "${inputNames[0]}"` : '';
    throw new InputError(`${where}: no row of ${path} is of one of the inputs${example}`);
  }
  const sorted = [...points.values()].sort((a, b) => a.qp - b.qp);
  const ownQps = [...new Set(sorted.map(({ qp }) => qp))];
  return {
    path,
    points: sorted,
    summary: { name: spec.name, qps: ownQps, kind: 'imported', csv: basename(path), hash: hashFile(path) },
  };
}
