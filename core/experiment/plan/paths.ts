// Results get committed and mailed, so the folders of the machine that made them are kept out.
import { dirname, isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isObject } from '../../is-object.js';
import type { VariantSummary } from '../summary.js';

export interface PathScrubber {
  /** Cuts each absolute path in a message down to its base name. */
  text(message: string): string;
  variant(variant: VariantSummary): VariantSummary;
}

const FOLDERS = /(?<=^|[\s'"(=[])(?:file:\/\/)?(?:\/?[A-Za-z]:)?(?:[\\/][^\s'"()\\/]+)+[\\/]/g;

function scrubValue(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(scrubValue);
  if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, scrubValue(item)]));
  if (typeof value !== 'string') return value;
  const [, flag = '', path] = /^(-[^=]*=)?([\s\S]*)$/.exec(value) ?? [];
  return isAbsolute(path) ? flag + path.split(/[\\/]/).at(-1) : value;
}

/** The folders of `knownFiles` are found even where their names have spaces, which no pattern could do. */
export function pathScrubber(knownFiles: readonly string[]): PathScrubber {
  const folders = [...new Set(knownFiles.map((file) => dirname(file) + sep))].filter((folder) =>
    /[\s'"()]/.test(folder),
  );
  const prefixes = folders
    .flatMap((folder) => [pathToFileURL(folder).href, folder])
    .sort((a, b) => b.length - a.length);
  return {
    text: (message) => prefixes.reduce((text, prefix) => text.replaceAll(prefix, ''), message).replace(FOLDERS, ''),
    variant: (variant) => ({ ...(scrubValue(variant) as VariantSummary), name: variant.name }),
  };
}
