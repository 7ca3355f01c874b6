import { tuneEngine } from '../../engine.js';
import { describeFormat } from '../../picture/layout.js';
import type { ColourMatrix } from '../../picture/picture.js';
import { loadPlugins } from '../../plugin/load.js';
import { checkOutputs, isStandardOutput } from './output-file.js';
import { openPictureWriter } from './picture-writer.js';
import { decodeNamed } from './read-stream.js';
import { countFrames, showProgress } from './terminal.js';

export interface DecodeFlags {
  readonly output: string;
  readonly plugin?: string[];
  readonly model?: string[];
  readonly frames?: number;
  readonly matrix?: ColourMatrix;
  readonly json?: boolean;
}

export async function decodeFile(stream: string, flags: DecodeFlags): Promise<void> {
  const inputs = [stream, ...(flags.plugin ?? []), ...(flags.model ?? [])];
  checkOutputs([flags.output], inputs);
  const registry = await loadPlugins(flags.plugin);
  registry.modelPlaces.files = flags.model ?? [];
  const writer = await openPictureWriter(flags.output, inputs);
  tuneEngine();
  let [frames, bits, formatText] = [0, 0, ''];
  let first: object | undefined;
  try {
    for await (const { picture, format, codec, conforms, qp, ...frame } of decodeNamed(stream, registry)) {
      await writer.write(picture, { ...format, matrix: flags.matrix ?? format.matrix });
      first ??= { format, qp, codec, conforms };
      formatText ||= describeFormat(format);
      bits += frame.bits;
      showProgress(`decoded ${countFrames(++frames)}`);
      if (frames === flags.frames) break;
    }
    await writer.commit();
  } finally {
    showProgress('');
    await writer.close();
  }
  const print = isStandardOutput(flags.output) ? console.error : console.log;
  print(flags.json ? JSON.stringify({ bits, frames, ...first }, null, 2) : `${countFrames(frames)} of ${formatText}`);
}
