// From one entry of `inputs` to the pictures and videos that it stands for.
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { type ExperimentDocument, portablePath } from '../file/document.js';
import { matchFiles } from './glob.js';
import { y4mFormat } from './known-sequences.js';
import { findVideo, isSequenceConfig, readSequenceConfig, type SequenceConfig } from './sequence-config.js';

export interface Entry {
  /** The file that the entry matched, and the file with the samples. They differ for a `.cfg`. */
  readonly listed: string;
  readonly path: string;
  readonly config?: SequenceConfig;
}

const SEQUENCES_IN_A_FOLDER = '**/*.{[yY][uU][vV],[yY]4[mM],[cC][fF][gG]}';

/** Where the video of a `.cfg` may be, the likeliest first. */
function videoFolders(document: ExperimentDocument, configPath: string): string[] {
  const { sequenceFolder } = document.settings;
  const { folder } = document.origin(['sequenceFolder']);
  const given = sequenceFolder === undefined ? [] : [resolve(folder, portablePath(folder, sequenceFolder))];
  return [...new Set([...given, dirname(configPath), document.origin(['inputs']).folder])];
}

function checkSize({ listed, path, config }: Entry): void {
  const [header, { width, height } = {}] = [y4mFormat(path), config?.format.raw];
  if (header && ((width ?? header.width) !== header.width || (height ?? header.height) !== header.height)) {
    throw new InputError(
      `${listed}: it gives the size ${width}×${height}, but ${path} is ${header.width}×${header.height}`,
    );
  }
}

/** `notices` takes what is said of the `.cfg` files in a folder that give no input. */
export function expandEntry(
  document: ExperimentDocument,
  patterns: readonly string[],
  where: string,
  notices: string[],
): Entry[] {
  const entryOf = (listed: string, isInFolder: boolean): Entry[] => {
    if (!isSequenceConfig(listed)) return [{ listed, path: listed }];
    const config = readSequenceConfig(listed);
    const folders = videoFolders(document, listed);
    const path = config && findVideo(config, folders);
    if (path) return [{ listed, path, config }];
    const cause = config
      ? `its video "${config.inputFile}" is not in ${folders.join(' or ')}. Set sequenceFolder to the folder that holds it.`
      : 'it has no InputFile, so it is not the configuration of a sequence.';
    if (!isInFolder) throw new InputError(`${listed}: ${cause}`);
    if (config) notices.push(`${listed} is left out: ${cause}`);
    return [];
  };
  const inFolder = (folder: string) => {
    if (!document.settings.preset)
      throw new InputError(`${where}: ${folder} is a folder. Name its files with a glob, such as "*.png".`);
    const found = matchFiles(SEQUENCES_IN_A_FOLDER, folder, where, 'there is no .yuv, .y4m or .cfg file').flatMap(
      (path) => entryOf(path, true),
    );
    if (found.length > 0) return found;
    throw new InputError([`${where}: ${folder} holds no sequence.`, ...notices].join('\n'));
  };

  const entries = patterns
    .flatMap((pattern) => matchFiles(pattern, document.origin(['inputs']).folder, where))
    .flatMap((path) => (statSync(path).isDirectory() ? inFolder(path) : entryOf(path, false)));
  const configured = entries.filter(({ config }) => config);
  configured.forEach(checkSize);
  // A video that lies beside its `.cfg` is one input, not two.
  const taken = new Set(configured.map(({ path }) => path));
  return entries.filter(({ config, path }) => config || !taken.has(path));
}
