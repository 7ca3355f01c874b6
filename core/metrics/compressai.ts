/** CompressAI's results files: lists of equal length under `results`, with the mean over a set at each quality. */
import { InputError } from '../errors.js';
import { isObject } from '../is-object.js';
import { columnName } from './csv-columns.js';
import type { LabelledTable } from './csv-labels.js';

/** Older files leave out that their qualities are of RGB. */
const OLDER_KEYS = new Map([
  ['psnr', 'psnr_rgb'],
  ['ms-ssim', 'ms_ssim_rgb'],
]);

export const looksLikeJson = (text: string) => /^\s*\{/.test(text);

export function parseCompressAi(text: string, path: string): LabelledTable {
  let data: unknown;
  try {
    // Python writes these words where JSON has none.
    data = JSON.parse(text.replace(/(?<=[[,:]\s*)(NaN|Infinity)(?=\s*[,\]}])/g, '"$1"'));
  } catch (error) {
    throw new InputError(`${path}: the file is not valid JSON: ${(error as SyntaxError).message}`);
  }
  if (!isObject(data) || !isObject(data.results)) {
    throw new InputError(`${path}: expected CompressAI's results, with lists such as "bpp" under the key "results"`);
  }
  const lists = Object.entries(data.results).map(([key, values]) => ({ key, values: [values].flat() }));
  const count = lists[0]?.values.length ?? 0;
  const odd = lists.find(({ values }) => values.length !== count);
  if (odd)
    throw new InputError(`${path}: "${odd.key}" has ${odd.values.length} values, but "${lists[0].key}" has ${count}`);
  const rows = Array.from({ length: count }, (_, i) => ({
    line: i + 1,
    source: `point ${i + 1}`,
    cells: lists.map(({ values }) => String(values[i])),
    input: '',
    variant: '',
  }));
  const columns = lists.map(({ key }) => OLDER_KEYS.get(key) ?? columnName(key));
  return { path, columns, rows, hasPlainNumbers: true };
}
