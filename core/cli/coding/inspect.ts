import { basename } from 'node:path';
import type { DecodedPicture } from '../../decoder/decoder.js';
import { InputError } from '../../errors.js';
import { loadPlugins } from '../../plugin/load.js';
import type { PluginRegistry } from '../../plugin/registry.js';
import type { FrameData } from '../../report/html/data.js';
import { frameData, inspectorPage } from '../../report/html/page.js';
import { checkOutputs, isStandardOutput, openOutput } from './output-file.js';
import { decodeNamed } from './read-stream.js';
import { countFrames } from './terminal.js';

export interface InspectFlags {
  readonly output?: string;
  readonly frame: number;
  readonly plugin?: string[];
  readonly model?: string[];
}

export async function inspectStreams(paths: readonly string[], flags: InspectFlags): Promise<void> {
  if (paths[0] === '-' && paths[1] === '-') throw new InputError('only one stream can come from standard input');
  const target = flags.output ?? (paths[0] === '-' ? 'inspect.html' : `${paths[0]}.html`);
  checkOutputs([target], [...paths, ...(flags.plugin ?? []), ...(flags.model ?? [])]);
  const registry = await loadPlugins(flags.plugin);
  registry.modelPlaces.files = flags.model ?? [];
  const names = shortNames(paths);
  const frames: FrameData[] = [];
  for (const [index, path] of paths.entries()) {
    frames.push(await frameData(`frame ${flags.frame}`, names[index], await findFrame(path, flags.frame, registry)));
  }
  const sizes = frames.map(({ format }) => `${format.width}×${format.height}`);
  if (new Set(sizes).size > 1) {
    throw new InputError(`${paths[0]} is ${sizes[0]} and ${paths[1]} is ${sizes[1]}, so they cannot be compared`);
  }

  const output = await openOutput(target);
  try {
    await output.write(Buffer.from(inspectorPage(names.join(' and '), frames)));
    await output.commit();
  } finally {
    await output.close();
  }
  if (!isStandardOutput(target)) console.log(target);
}

/** Base names, with their folder where those are the same, so that a page that is passed on holds no full path. */
function shortNames(paths: readonly string[]): string[] {
  const names = paths.map((path) => (path === '-' ? 'standard input' : basename(path)));
  return names[0] === names[1] ? paths.map((path) => path.split(/[\\/]/).slice(-2).join('/')) : names;
}

async function findFrame(path: string, wanted: number, registry: PluginRegistry): Promise<DecodedPicture> {
  let count = 0;
  for await (const frame of decodeNamed(path, registry, 'blocks')) {
    if (++count === wanted) return frame;
  }
  throw new InputError(`${path}: there is no frame ${wanted}; the stream has ${countFrames(count)}`);
}
