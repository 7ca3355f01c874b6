import { EndMarker } from '../../codec/stream/envelope.js';
import { Encoder } from '../../encoder/encoder.js';
import { tuneEngine } from '../../engine.js';
import { InputError } from '../../errors.js';
import { type FrameQuality, measureFrame, qualityColumns } from '../../metrics/quality.js';
import { bitsPerPixel, kilobitsPerSecond } from '../../metrics/rates.js';
import type { SourcePicture } from '../../picture/colour.js';
import { describeFormat } from '../../picture/layout.js';
import type { VideoFormat } from '../../picture/picture.js';
import { openSequence, type PictureSequence } from '../../picture/sequence.js';
import { loadPlugins } from '../../plugin/load.js';
import { describeStandard } from '../../report/standard.js';
import { type CodedFrame, encodeInThreads } from './frame-pool.js';
import { readCodec, type SourceFlags, sourceOptions, unusedFlags } from './input.js';
import { checkOutputs, isStandardOutput, type OutputFile, openOutput } from './output-file.js';
import { openPictureWriter, type PictureWriter } from './picture-writer.js';
import { countFrames, printNotices, showProgress } from './terminal.js';

export interface EncodeFlags extends SourceFlags {
  readonly output: string;
  readonly qp: number;
  readonly codec?: string;
  readonly plugin?: string[];
  readonly recon?: string;
  readonly frames?: number;
  readonly frameSkip?: number;
  readonly frameStep?: number;
  readonly jobs?: number;
  readonly json?: boolean;
}

interface Totals {
  /** The counted rate. */
  bits: number;
  /** The length of the stream. */
  bytes: number;
  readonly frames: FrameQuality[];
}

export async function encodeFile(input: string, flags: EncodeFlags): Promise<void> {
  const outputs = [flags.output, flags.recon ?? []].flat();
  const inputs = [input, flags.codec ?? [], flags.plugin ?? []].flat();
  checkOutputs(outputs, inputs);
  if (/\.(y4m|yuv|png|jpe?g|tiff?|webp|p[gp]m)$/i.test(flags.output)) {
    throw new InputError(`${flags.output}: -o takes the stream, such as out.hevc. For pictures, add --recon.`);
  }
  const registry = await loadPlugins(flags.plugin);
  const codec = await readCodec(flags.codec, registry);
  const source = await openSequence(input, sourceOptions(flags), flags);
  tuneEngine();
  let stream: OutputFile | undefined;
  let recon: PictureWriter | undefined;
  try {
    const notices = [...source.notices, ...unusedFlags(source, flags)];
    printNotices(notices.map((notice) => `${input === '-' ? 'standard input' : input}: ${notice}`));
    const setup = { codec, format: source.format, qp: flags.qp };
    const encoder = new Encoder({ ...setup, registry });
    stream = await openOutput(flags.output);
    if (flags.recon !== undefined) recon = await openPictureWriter(flags.recon, [...inputs, flags.output]);
    const { jobs = 1, frames: maxFrames = Infinity } = flags;
    const pictures = firstPictures(source, maxFrames);
    const frames =
      jobs > 1 ? encodeInThreads(pictures, { ...setup, plugins: flags.plugin }, jobs) : encodeHere(pictures, encoder);
    const totals = await writeAll(encoder, frames, source.format, stream, recon);
    await stream.commit();
    await recon?.commit();
    const print = outputs.some(isStandardOutput) ? console.error : console.log;
    const result = summarise(totals, source.format, flags.frameStep ?? 1);
    const { conforms } = encoder;
    if (flags.json) print(JSON.stringify({ ...result, qp: flags.qp, codec, conforms, notices }, null, 2));
    else print(describe(result));
    // Scripts read the figures, so they stay the only line of the output.
    if (!flags.json) console.error(`The stream is ${describeStandard(codec, conforms)}.`);
  } finally {
    await Promise.all([source.close(), stream?.close(), recon?.close()]);
  }
}

async function* firstPictures(source: PictureSequence, maxFrames: number): AsyncGenerator<SourcePicture> {
  const outOf = source.frameCount === undefined ? '' : ` of ${Math.min(source.frameCount, maxFrames)}`;
  let count = 0;
  for await (const picture of source.pictures()) {
    showProgress(`encoding frame ${++count}${outOf}`);
    yield picture;
    if (count >= maxFrames) return;
  }
}

async function* encodeHere(pictures: AsyncIterable<SourcePicture>, encoder: Encoder) {
  for await (const picture of pictures) yield { picture, coded: encoder.encode(picture) };
}

async function writeAll(
  encoder: Encoder,
  frames: AsyncIterable<CodedFrame<SourcePicture>>,
  format: VideoFormat,
  stream: OutputFile,
  recon: PictureWriter | undefined,
): Promise<Totals> {
  const { header } = encoder;
  const totals: Totals = { bits: header.bits, bytes: header.bytes.length, frames: [] };
  const marker = new EndMarker();
  await stream.write(header.bytes);
  try {
    for await (const { picture, coded } of frames) {
      const { bytes, bits, reconstruction, checksum } = coded;
      marker.add(checksum);
      await stream.write(bytes);
      await recon?.write(reconstruction, format);
      totals.bits += bits;
      totals.bytes += bytes.length;
      totals.frames.push(measureFrame(picture, reconstruction, format.bitDepth, ['psnr-rgb', 'ms-ssim-rgb']));
    }
  } finally {
    showProgress('');
  }
  const end = encoder.end(marker);
  await stream.write(end);
  return { ...totals, bytes: totals.bytes + end.length };
}

/** `quality` has the keys of an experiment's results: none for a missing plane, and in JSON null for infinity. */
function summarise({ bits, bytes, frames }: Totals, format: VideoFormat, frameStep: number) {
  const coded = { format, frames: frames.length, frameStep };
  const rates = { bpp: bitsPerPixel(bits, coded), kbps: kilobitsPerSecond(bits, coded) };
  return { bits, bytes, ...rates, frames: frames.length, quality: qualityColumns(frames, format.bitDepth), format };
}

function describe({ bits, bpp, frames, quality, format }: ReturnType<typeof summarise>): string {
  const { ms_ssim_rgb: msSsim, ...psnrs } = quality;
  const planes = Object.entries(psnrs).map(
    ([key, value]) => `${key.slice('psnr_'.length).toUpperCase()} ${value < Infinity ? value.toFixed(2) : 'infinite'}`,
  );
  const rate = `${bits} bits (${bpp.toFixed(4)} bpp)`;
  const similarity = msSsim === undefined ? '' : `; RGB MS-SSIM ${msSsim.toFixed(5)}`;
  return `${countFrames(frames)} of ${describeFormat(format)}: ${rate}, PSNR in dB: ${planes.join(', ')}${similarity}`;
}
