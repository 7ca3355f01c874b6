import { statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { Dump } from '../../dump/dump.js';
import type { SelectionOptions } from '../../dump/selection.js';
import { InputError } from '../../errors.js';
import { fileError } from '../../picture/file-error.js';
import { type FrameChoice, openSequence } from '../../picture/sequence.js';
import { loadPlugins } from '../../plugin/load.js';
import { readCodec, type SourceFlags, sourceOptions, unusedFlags } from './input.js';
import { checkOutputs, isStandardOutput, openOutput } from './output-file.js';
import { printable, printNotices, showProgress } from './terminal.js';

export interface DumpFlags extends SourceFlags, SelectionOptions, FrameChoice {
  readonly output: string;
  readonly qp: readonly number[];
  readonly codec?: string;
  readonly plugin?: string[];
  readonly frames?: number;
}

export async function dumpFiles(inputs: readonly string[], flags: DumpFlags): Promise<void> {
  const { output: path } = flags;
  checkOutputs([path], [inputs, flags.codec ?? [], flags.plugin ?? []].flat());
  if (!isStandardOutput(path) && !/\.npz$/i.test(path))
    throw new InputError(`${path}: -o takes a name that ends in .npz`);
  for (const input of inputs) requireFile(input);
  const registry = await loadPlugins(flags.plugin);
  const codec = await readCodec(flags.codec, registry);
  const { maxQp } = registry.base(codec.base.use);
  if (Math.max(...flags.qp) > maxQp) throw new InputError(`--qp ${flags.qp}: this base has QPs from 0 to ${maxQp}`);
  const output = await openOutput(path);
  let dump: Dump | undefined;
  try {
    // The system's folder for temporary files is often in memory.
    dump = new Dump(codec, registry, flags, isStandardOutput(path) ? tmpdir() : dirname(path));
    for (const [index, input] of inputs.entries())
      await addFile(dump, input, flags, `${index + 1} of ${inputs.length}`);
    for await (const bytes of dump.finish()) await output.write(bytes);
    await output.commit();
    const counts = Object.entries(dump.counts).map(([name, count]) => `${name}: ${count}`);
    (isStandardOutput(path) ? console.error : console.log)(counts.join(', '));
  } finally {
    showProgress('');
    dump?.close();
    await output.close();
  }
}

/** A mistyped name should not wait for the pictures before it to be coded. */
function requireFile(path: string): void {
  try {
    if (path !== '-' && statSync(path).isDirectory()) throw new InputError(`${path}: this is a folder, not a file`);
  } catch (error) {
    throw fileError(path, error);
  }
}

async function addFile(dump: Dump, name: string, flags: DumpFlags, place: string): Promise<void> {
  const source = await openSequence(name, sourceOptions(flags), flags);
  const { frames = Infinity, frameSkip = 0, frameStep = 1 } = flags;
  try {
    printNotices([...source.notices, ...unusedFlags(source, flags)].map((notice) => `${name}: ${notice}`));
    let count = 0;
    for await (const picture of source.pictures()) {
      const frame = frameSkip + frameStep * count;
      for (const qp of flags.qp) {
        showProgress(`${place}: ${printable(name)}, frame ${frame}, QP ${qp}`);
        await dump.add({ name, frame, qp, format: source.format, picture });
      }
      if (++count >= frames) return;
    }
  } finally {
    await source.close();
  }
}
