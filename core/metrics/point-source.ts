/** Opens other people's numbers, in whichever form they come, as one kind of table. */
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { InputError, suggest } from '../errors.js';
import { readTextFile } from '../picture/text.js';
import { looksLikeJson, parseCompressAi } from './compressai.js';
import { parseCsv, type Required } from './csv.js';
import { type LabelledTable, labelled } from './csv-labels.js';
import { onlyPoints } from './csv-rows.js';
import { referenceFirst, stackSides } from './csv-sheet.js';
import { isEncoderLog } from './encoder-log.js';
import { type LogFile, logTable } from './log-table.js';

export interface PointSource {
  /** As the user wrote it. */
  readonly path: string;
  readonly kind: 'table' | 'logs' | 'mean curve';
  readonly files: readonly (LogFile & { readonly isLegacy: boolean })[];
}

/** What a folder or a glob may hold beside its logs, and is not worth opening. */
const NOT_A_LOG = /\.(yuv|y4m|rgb|bin|bit|26[456]|vvc|hevc|png|jpe?g|p[gp]m|mp4|cfg|csv|json5?|html|xlsx?|zip|gz)$/i;

function read(path: string) {
  let isLegacy = false;
  const onLegacy = () => {
    isLegacy = true;
  };
  const text = readTextFile(path, { allowLegacy: true, onLegacy });
  return { path, text, isLegacy };
}

/** `path` is a file, a folder of logs, or a glob of logs. */
export function openPoints(path: string, folder?: string): PointSource {
  const whole = folder === undefined ? path : resolve(folder, path);
  const isFolder = existsSync(whole) && statSync(whole).isDirectory();
  if (isFolder || (!existsSync(whole) && isDynamicPattern(path))) {
    const pattern = isFolder ? '**' : path.replaceAll('\\', '/');
    const found = globSync(pattern, { cwd: isFolder ? whole : folder, absolute: true });
    return openLogs(isFolder ? whole : path, found.sort());
  }
  const file = read(whole);
  const kind = looksLikeJson(file.text) ? 'mean curve' : isEncoderLog(file.text) ? 'logs' : 'table';
  return { path: whole, kind, files: [file] };
}

export function openLogs(path: string, candidates: readonly string[]): PointSource {
  const files = candidates
    .filter((name) => !NOT_A_LOG.test(name))
    .map(read)
    // An empty log is that of a run which never started, and its point must not go missing unnoticed.
    .filter((file) => isEncoderLog(file.text) || (file.text === '' && /\.log$/i.test(file.path)));
  if (files.length === 0) throw new InputError(`${path}: there is no log of HM, VTM or VVenC here`);
  return { path, kind: 'logs', files };
}

export interface Reading {
  readonly required: Required;
  /** The rows to take. */
  readonly variant?: string;
  /** The rows to take among several, if `variant` is absent. It gets the reference first, where `areSides` is set. */
  readonly otherwise?: (names: readonly string[], areSides: boolean) => string | undefined;
  /** The flag or key that gives `variant`, for messages. */
  readonly chooser: string;
  readonly isInput?: (name: string) => boolean;
}

/** The points of one variant. */
export function readPoints(source: PointSource, reading: Reading, notices: string[]): LabelledTable {
  const { path, kind, files } = source;
  if (kind === 'table') return readTable(source, reading, notices);
  const table = kind === 'logs' ? logTable(path, files, reading.variant) : parseCompressAi(files[0].text, path);
  const missing = reading.required.find((names) => !names.some((name) => table.columns.includes(name)));
  if (missing)
    throw new InputError(`${path}: there is no ${missing.join(' or ')} here. Found: ${table.columns.join(', ')}.`);
  return table;
}

function readTable({ path, files: [file] }: PointSource, reading: Reading, notices: string[]): LabelledTable {
  const parsed = onlyPoints(parseCsv(file.text, path, reading.required), notices);
  const sheet = stackSides(parsed);
  const table = labelled(sheet?.table ?? parsed, notices, reading.isInput);
  if (table.rows.length === 0) throw new InputError(`${path}: there are no points below the header`);
  if (file.isLegacy && table.rows.some(({ input, variant }) => /\P{ASCII}/u.test(input + variant))) {
    notices.push(
      `${path}: the file is not UTF-8, so its names are read as Latin-1. If they look wrong, save it as UTF-8.`,
    );
  }

  const names = [...new Set(table.rows.map(({ variant }) => variant))].filter(Boolean);
  const sides = sheet?.sides ?? referenceFirst(names);
  if (reading.variant === undefined && names.length <= 1) return table;
  if (names.length === 0) throw new InputError(`${path}: ${reading.chooser} needs a column "variant" or "codec"`);
  const wanted = (reading.variant ?? reading.otherwise?.(sides ?? names, sides?.length === 2))?.normalize();
  if (wanted === undefined) {
    throw new InputError(
      `${path}: the file holds several variants (${names.join(', ')}). Choose with ${reading.chooser}.`,
    );
  }
  if (!names.includes(wanted)) {
    throw new InputError(
      `${path} has no rows of "${wanted}". ${suggest(wanted, names)} Choose with ${reading.chooser}.`,
    );
  }
  return { ...table, rows: table.rows.filter(({ variant }) => variant === wanted) };
}
