// Writes a results folder, and reads it back.
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { explainIssues, formatKey } from '../experiment/file/issues.js';
import { isFile } from '../experiment/fingerprint.js';
import type { Results } from '../experiment/results/summarise.js';
import { RESULTS_FORMAT_VERSION, type Summary, summarySchema } from '../experiment/summary.js';
import { isObject } from '../is-object.js';
import { fileError } from '../picture/file-error.js';
import { readTextFile } from '../picture/text.js';
import { breakdownFiles } from './breakdown/csv.js';
import { pointsCsv, summaryCsv } from './csv.js';
import { htmlReport, type Inspection } from './html/html-report.js';
import { paperFiles } from './paper-files.js';
import { latexReport, markdownReport } from './text.js';
import { workbook } from './workbook.js';

const STAGING_PREFIX = '.writing-';
const ABANDONED_MILLISECONDS = 3_600_000;
const STREAM_NAME = /^[0-9a-f]{16}\.bin$/;

/** One line for each item of a list, which keeps the file small and its diffs readable. */
function* summaryJson(summary: Summary): Generator<string> {
  const entries = Object.entries(summary).filter(([, value]) => value !== undefined);
  for (const [position, [key, value]] of entries.entries()) {
    yield `${position === 0 ? '{' : ','}\n  ${JSON.stringify(key)}: `;
    if (Array.isArray(value) && value.length > 0) {
      for (const [index, item] of value.entries()) yield `${index === 0 ? '[' : ','}\n    ${JSON.stringify(item)}`;
      yield '\n  ]';
    } else {
      yield JSON.stringify(value);
    }
  }
  yield '\n}\n';
}

/** Text comes in pieces, so that the results of a large run are never in memory twice. */
function writePieces(path: string, pieces: Iterable<string> | Uint8Array): void {
  const file = openSync(path, 'w');
  try {
    let pending = '';
    for (const piece of pieces instanceof Uint8Array ? [] : pieces) {
      pending += piece;
      if (pending.length < 1 << 16) continue;
      writeFileSync(file, pending);
      pending = '';
    }
    writeFileSync(file, pieces instanceof Uint8Array ? pieces : pending);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Finds out before a long run that its results could not be written, or would replace a file that it imports. */
export function checkWritable(folder: string, importedFiles: readonly string[] = []): void {
  try {
    const points = join(folder, 'points.csv');
    if (isFile(points) && importedFiles.some((file) => realpathSync(file) === realpathSync(points))) {
      throw new InputError(`${points}: the experiment imports this file, and its results would replace it; use --out`);
    }
    if (isFile(folder)) throw new InputError(`${folder}: this is a file, but results need a folder`);
    let nearest = folder;
    while (!existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
    rmSync(mkdtempSync(join(nearest, STAGING_PREFIX)), { recursive: true });
  } catch (error) {
    throw fileError(folder, error);
  }
}

/** Removes the streams that the summary no longer lists, and what a killed writer left behind. */
function sweep(folder: string, { streams }: Summary): void {
  const kept = new Set(streams.map(({ file }) => file));
  for (const name of existsSync(join(folder, 'streams')) ? readdirSync(join(folder, 'streams')) : []) {
    if (STREAM_NAME.test(name) && !kept.has(`streams/${name}`)) rmSync(join(folder, 'streams', name), { force: true });
  }
  for (const name of readdirSync(folder).filter((entry) => entry.startsWith(STAGING_PREFIX))) {
    const changed = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - changed > ABANDONED_MILLISECONDS) rmSync(join(folder, name), { recursive: true, force: true });
  }
}

/** What the results now in the folder wrote, and others may not. The user's files beside them are not listed. */
function earlierFiles(folder: string): string[] {
  try {
    const summary = readSummary(folder);
    return [...paperFiles(summary), ...breakdownFiles(summary)].map(([name]) => name);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

export interface WriteOptions extends Inspection {
  /** The folder already holds these results, so its report may have pictures that can no longer be made. */
  readonly isRewrite?: boolean;
  /** Hears of the streams that will not decode. */
  readonly onNote?: (note: string) => void;
}

/**
 * Every file is written in full beside the old ones before any of them is replaced, so a full disk or a kill leaves
 * earlier results whole.
 */
export async function writeResults(
  folder: string,
  { summary, streams }: Results,
  { onNote, isRewrite, ...inspection }: WriteOptions,
): Promise<void> {
  let staging: string | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    const stage = mkdtempSync(join(folder, STAGING_PREFIX));
    staging = stage;
    const names: string[] = [];
    const put = (name: string, content: Iterable<string> | Uint8Array) => {
      for (const root of [stage, folder]) mkdirSync(dirname(join(root, name)), { recursive: true });
      writePieces(join(stage, name), typeof content === 'string' ? [content] : content);
      names.push(name);
    };
    for (const [name, bytes] of streams) put(name, bytes);
    put('summary.json', summaryJson(summary));
    put('points.csv', pointsCsv(summary));
    put('summary.csv', summaryCsv(summary));
    for (const [name, lines] of breakdownFiles(summary)) put(name, lines);
    put('summary.md', markdownReport(summary));
    put('summary.tex', latexReport(summary));
    put('summary.xlsx', await workbook(summary));
    for (const [name, make] of paperFiles(summary)) {
      const content = await make();
      if (content !== undefined) put(name, content);
    }
    const written = new Set(names);
    const stale = earlierFiles(folder).filter((name) => !written.has(name));
    const { page, notes } = await htmlReport({ summary, streams }, inspection);
    for (const note of notes) onNote?.(`In the report's inspector, ${note}`);
    if (isRewrite && notes.length > 0 && existsSync(join(folder, 'report.html'))) {
      onNote?.('So report.html stays as it was; delete it to have one without those pictures.');
    } else {
      put('report.html', page);
    }
    for (const name of stale) rmSync(join(folder, name), { force: true });
    for (const name of names) renameSync(join(stage, name), join(folder, name));
    sweep(folder, summary);
  } catch (error) {
    throw fileError(folder, error);
  } finally {
    if (staging) rmSync(staging, { recursive: true, force: true });
  }
}

function readSummary(folder: string): Summary {
  const path = join(folder, 'summary.json');
  if (!isFile(path)) {
    const hint = isFile(join(folder, 'shard.json'))
      ? '; this is a shard, which "intralab merge" joins with the others'
      : '';
    throw new InputError(`${folder}: there is no summary.json here${hint}`);
  }
  const text = readTextFile(path, { maxBytes: 500 << 20 });
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path}: the file is damaged: ${(error as SyntaxError).message}`);
  }
  if (isObject(data) && typeof data.formatVersion === 'number' && data.formatVersion > RESULTS_FORMAT_VERSION) {
    throw new InputError(`${path}: format version ${data.formatVersion} needs a newer intralab`);
  }
  const parsed = summarySchema.safeParse(data);
  if (!parsed.success) {
    const issue = explainIssues(parsed.error.issues, summarySchema, data);
    throw new InputError(`${path}: ${formatKey(issue.path) || 'the whole file'}: ${issue.cause}`);
  }
  // The data itself rather than the parsed copy, which would lose the fields that a later version has added.
  return data as Summary;
}

export function readResults(folder: string): Results {
  const summary = readSummary(folder);
  // A stream that is gone costs only its picture in the inspector.
  const present = summary.streams.filter(({ file }) => isFile(join(folder, file)));
  const streams = present.map(({ file }) => {
    try {
      return [file, readFileSync(join(folder, file))] as const;
    } catch (error) {
      throw fileError(join(folder, file), error);
    }
  });
  return { summary, streams: new Map(streams) };
}
