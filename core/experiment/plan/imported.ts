// Points that were measured elsewhere: a table, encoders' logs, or the package's reference points.
import { basename, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { conditionsOfRows, difference } from '../../metrics/conditions.js';
import { rowName } from '../../metrics/csv.js';
import type { LabelledTable } from '../../metrics/csv-labels.js';
import { numberColumn } from '../../metrics/csv-numbers.js';
import { isSsim, psnrColumn, spellingsOf, ssimColumn, unknownScale } from '../../metrics/csv-quality.js';
import { nameWords } from '../../metrics/log-table.js';
import { openPoints, readPoints } from '../../metrics/point-source.js';
import { yuvPsnr } from '../../metrics/psnr.js';
import { parseFrameRate } from '../../picture/layout.js';
import { type ExperimentDocument, portablePath } from '../file/document.js';
import type { ImportSpec } from '../file/schema.js';
import type { VariantSpec } from '../file/variants.js';
import { hashFile, isFile } from '../fingerprint.js';
import { hashValue } from '../hash.js';
import { METRICS, type Point, type VariantSummary } from '../summary.js';
import { bitsPerUnit, IMPORTED_RATES, isPerSecond, statedFrameRate } from './imported-rate.js';
import { finderInLogNames, type InputFinder, inputFinder, type KnownInput, sizeOf } from './input-finder.js';
import { referencePoints } from './reference-points.js';

export interface Imported {
  readonly points: Point[];
  readonly summary: VariantSummary;
  readonly paths: string[];
  /** How the numbers were read. */
  readonly notices: string[];
}

export function importPoints(
  document: ExperimentDocument,
  spec: VariantSpec,
  source: ImportSpec,
  inputs: readonly KnownInput[],
): Imported {
  const where = spec.path[0] === 'references' ? spec.where : document.where([...spec.path, 'import']);
  const [key, another] = (['csv', 'logs', 'reference'] as const).filter((name) => source[name] !== undefined);
  if (!key || another) throw new InputError(`${where}: expected one of the keys "csv", "logs" and "reference"`);
  const { folder } = document.origin([...spec.path, 'import', key]);
  const reference = source.reference === undefined ? undefined : referencePoints(source.reference, inputs, where);
  const written = reference?.path ?? portablePath(folder, source[key] ?? '');
  if (key === 'csv' && !isFile(resolve(folder, written))) {
    throw new InputError(`${where}.csv: there is no file ${resolve(folder, written)}`);
  }
  const opened = openPoints(written, folder);
  if (opened.kind === 'mean curve') {
    throw new InputError(
      `${where}: ${opened.path} holds a set's mean curve, with no points of single inputs; use "bdrate"`,
    );
  }

  const byName = inputFinder(inputs);
  const areLogs = opened.kind === 'logs';
  const find = reference?.find ?? (areLogs ? finderInLogNames(byName) : byName);
  const paths = opened.files.map(({ path }) => path);
  const namesOwnLogs = areLogs && paths.some((path) => nameWords(basename(path)).includes(spec.name));
  const notices: string[] = [];
  const reading = {
    required: [['qp'], IMPORTED_RATES, ['psnr_y']],
    variant: source.reference ?? source.variant ?? (namesOwnLogs ? spec.name : undefined),
    otherwise: (names: readonly string[]) => names.find((name) => name.toLowerCase() === spec.name.toLowerCase()),
    chooser: `${where}.variant`,
    isInput: (name: string) => find(name).length > 0,
  };
  const table = readPoints(opened, reading, notices);
  const areNamed = table.rows.some(({ input }) => input);
  if (!areNamed && inputs.length > 1) throw new InputError(`${where}: ${table.path} needs a column "input"`);
  const inputsOf: InputFinder = areNamed ? find : () => [...inputs];

  const points = tablePoints(table, spec, source, inputsOf, notices).sort((a, b) => a.qp - b.qp);
  if (points.length === 0) {
    const example = `, such as "${inputs[0].name}"; its first is of "${table.rows[0].input}"`;
    throw new InputError(`${where}: no row of ${table.path} is of one of the inputs${example}`);
  }
  const said = [...new Set(notices)].map((notice) => notice.replace(`${table.path}: `, ''));
  const summary: VariantSummary = {
    name: spec.name,
    qps: [...new Set(points.map(({ qp }) => qp))],
    kind: 'imported',
    csv: reference ? `the package's ${basename(written)}` : basename(opened.path),
    hash: paths.length === 1 ? hashFile(paths[0]) : hashValue(paths.map(hashFile)),
    ...(said.length > 0 && { notices: said }),
  };
  return { points, summary, paths, notices: said.map((notice) => `${spec.name}: ${notice}`) };
}

function qualityColumns(table: LabelledTable, notices: string[]) {
  // Other programs weigh the planes in other ways, so YUV is always worked out here.
  return METRICS.filter((metric) => metric !== 'psnr_yuv').map((metric) => {
    if (!isSsim(metric)) return { metric, values: psnrColumn(table, metric, notices) };
    const column = spellingsOf(metric).find((name) => table.columns.includes(name)) ?? metric;
    const { values, isIndex } = ssimColumn(table, column, notices);
    if (isIndex) return { metric, values };
    throw unknownScale(
      table,
      column,
      values.findIndex((value) => (value ?? 0) > 1),
    );
  });
}

function tablePoints(
  table: LabelledTable,
  spec: VariantSpec,
  source: ImportSpec,
  find: InputFinder,
  notices: string[],
) {
  const firstOf = (names: readonly string[]) => names.find((name) => table.columns.includes(name)) ?? names[0];
  const unit = firstOf(IMPORTED_RATES);
  const [qps, rates, encodes, decodes] = ['qp', unit, firstOf(['encode_seconds', 'cpu_seconds']), 'decode_seconds'].map(
    (column) => numberColumn(table, column),
  );
  const [qualities, conditions] = [qualityColumns(table, notices), conditionsOfRows(table)];
  const givenRate = parseFrameRate(String(source.frameRate))?.reduce((frames, seconds) => frames / seconds);
  const seconds = (median: number | null) => (median !== null && Number.isFinite(median) ? { median } : undefined);

  const points = new Map<string, Point>();
  for (const [i, row] of table.rows.entries()) {
    const fail = (cause: string) => new InputError(`${table.path}: ${rowName(row)}: ${cause}`);
    const [qp, rate, named] = [qps[i], rates[i], find(row.input)];
    const found = Object.fromEntries(qualities.map(({ metric, values }) => [metric, values[i]]));
    const { psnr_y: y, psnr_u: u, psnr_v: v } = found;
    // A sheet has empty rows for the sequences that were not run.
    if ((rate === null && y === null) || (qp !== null && spec.qps && !spec.qps.includes(qp))) continue;
    const meant =
      named.length > 1 && conditions[i].size ? named.filter((one) => sizeOf(one) === conditions[i].size) : named;
    if (meant.length > 1 && !source.reference) throw fail(`"${row.input}" could be any of several inputs`);

    for (const input of meant) {
      if (qp === null || !Number.isFinite(qp)) throw fail('the QP is missing');
      if (rate === null || !(rate > 0 && rate < Infinity)) throw fail(`expected a positive number of ${unit}`);
      if (y === null) throw fail('the luma PSNR is missing');
      const frameRate = givenRate ?? statedFrameRate(input);
      const codedRate = frameRate && frameRate / input.frameStep;
      const own = {
        ...input.format,
        frames: input.frames,
        firstFrame: input.frameSkip ?? 0,
        size: sizeOf(input),
        codedRate,
      };
      const [theirs, ours] = difference(conditions[i], own) ?? [];
      if (theirs) throw fail(`the point has ${theirs}, but ${input.name} is coded with ${ours}`);
      if (isPerSecond(unit)) {
        if (!frameRate) throw fail(`${unit} needs a frame rate, and ${input.name} states none. Give import.frameRate.`);
        const basis = `${Number(frameRate.toFixed(3))} frames a second${input.frameStep > 1 ? `, one in ${input.frameStep} coded` : ''}`;
        notices.push(`${unit} is turned into bits at ${basis}`);
      }
      const id = `${input.name}\n${qp}`;
      if (points.has(id)) throw fail(`a second row for ${input.name} at QP ${qp}`);
      const all = { ...found, psnr_yuv: u === null || v === null ? null : yuvPsnr(y, u, v) };
      const given = Object.entries(all).filter(([, value]) => value !== null);
      points.set(id, {
        variant: spec.name,
        input: input.name,
        qp,
        bits: rate * bitsPerUnit(unit, input, codedRate),
        quality: Object.fromEntries(given.map(([metric, value]) => [metric, value === Infinity ? null : value])),
        encode: seconds(encodes[i]),
        decode: seconds(decodes[i]),
      });
    }
  }
  return [...points.values()];
}
