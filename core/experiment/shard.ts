// One part of an experiment's jobs, for a scheduler without a shared disk, and the joining of such parts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { isObject } from '../is-object.js';
import { fileError } from '../picture/file-error.js';
import { isFile } from './fingerprint.js';
import { hashValue } from './hash.js';
import type { Outcome } from './jobs/job.js';
import type { Design, Plan } from './plan/plan.js';
import { type Results, summarise } from './results/summarise.js';
import { writeAtomically } from './store.js';

const SHARD_FILE = 'shard.json';
const SHARD_FORMAT_VERSION = 1;

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

interface ShardContent extends Shard {
  readonly design: Design;
  readonly outcomes: [string, Outcome][];
}

export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d{1,7})\/(\d{1,7})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard: expected I/N with I from 1 to N, such as 2/8; found "${text}"`);
}

/** Whole groups are dealt out in turn, whatever is cached, so every machine comes to the same division. */
export function shardGroups(plan: Plan, { index, count }: Shard): Plan['groups'] {
  // QP by QP, or with four QPs and four shards one shard would get all the slowest jobs.
  const byQp = plan.groups.toSorted(([a], [b]) => a.qp - b.qp);
  const dealt = new Set(byQp.filter((_, position) => position % count === index - 1));
  return plan.groups.filter((group) => dealt.has(group));
}

export function writeShard(folder: string, shard: Shard, design: Design, outcomes: ReadonlyMap<string, Outcome>): void {
  const content: ShardContent = { ...shard, design, outcomes: [...outcomes] };
  const file = { formatVersion: SHARD_FORMAT_VERSION, checksum: hashValue(content), content };
  writeAtomically(join(folder, SHARD_FILE), JSON.stringify(file));
}

function readShard(folder: string): ShardContent {
  const path = join(folder, SHARD_FILE);
  if (!isFile(path)) throw new InputError(`${folder}: there is no ${SHARD_FILE} here; "run --shard I/N" writes one`);
  let file: unknown;
  try {
    file = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw fileError(path, error);
  }
  if (isObject(file) && typeof file.formatVersion === 'number' && file.formatVersion !== SHARD_FORMAT_VERSION) {
    throw new InputError(`${path}: format version ${file.formatVersion}; this intralab reads ${SHARD_FORMAT_VERSION}`);
  }
  if (!isObject(file) || !isObject(file.content) || file.checksum !== hashValue(file.content)) {
    throw new InputError(`${path}: the file is damaged; run its shard again`);
  }
  return file.content as unknown as ShardContent;
}

const DESIGN_PARTS: readonly (readonly [keyof Design, string])[] = [
  ['name', 'the name of the experiment'],
  ['code', 'the code of intralab'],
  ['measures', 'the metrics'],
  ['inputs', 'the inputs'],
  ['variants', 'the variants, their QPs or their plugins'],
];

export function mergeShards(folders: readonly string[]): Results {
  const first = readShard(folders[0]);
  const designHash = hashValue(first.design);
  const owners = new Map<number, string>();
  const outcomes = new Map<string, Outcome>();
  for (const [position, folder] of folders.entries()) {
    const { index, count, design, outcomes: found } = position === 0 ? first : readShard(folder);
    if (hashValue(design) !== designHash) {
      const part = DESIGN_PARTS.find(([key]) => hashValue([design[key]]) !== hashValue([first.design[key]]));
      throw new InputError(
        `${folder}: not of the same run as ${folders[0]}: they differ in ${part?.[1] ?? 'settings'}`,
      );
    }
    if (count !== first.count) {
      throw new InputError(`${folder}: one of ${count} shards, but ${folders[0]} is one of ${first.count}`);
    }
    if (owners.has(index)) throw new InputError(`${folder}: shard ${index}/${count} is also in ${owners.get(index)}`);
    owners.set(index, folder);
    for (const [key, outcome] of found) outcomes.set(key, outcome);
  }
  const missing = Array.from({ length: first.count }, (_, i) => i + 1).filter((index) => !owners.has(index));
  if (missing.length > 0) {
    const listed = missing.slice(0, 20).join(', ') + (missing.length > 20 ? ', …' : '');
    throw new InputError(`${missing.length} of ${first.count} shards are missing: ${listed}`);
  }
  return summarise(first.design, outcomes);
}
