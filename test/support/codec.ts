import { spawnSync } from 'node:child_process';
import ffmpeg from '@ffmpeg-installer/ffmpeg';
import { resolveCodec } from '../../core/codec/config.js';
import { cropPicture } from '../../core/codec/stream/crop.js';
import { decodeStream } from '../../core/decoder/decoder.js';
import { Encoder } from '../../core/encoder/encoder.js';
import { wipeLastReleased } from '../../core/kernels/heap.js';
import { createPicture } from '../../core/picture/picture.js';
import { loadPlugins } from '../../core/plugin/load.js';
import { seeded } from './random.js';

export const builtIns = await loadPlugins();

/** The built-in plugins, and these as outside ones. */
export async function withPlugins(...definitions) {
  const registry = await loadPlugins();
  for (const definition of definitions) registry.add({ definition, file: `${definition.name}.ts`, builtIn: false });
  return registry;
}

export function formatOf(width, height, rest = {}) {
  return {
    width,
    height,
    chroma: '420',
    bitDepth: 8,
    frameRate: [25, 1],
    fullRange: false,
    matrix: 'unspecified',
    ...rest,
  };
}

/** Patches of ramps, slanted stripes, noise, flat colour and sharp specks, so that every tool has something to do. */
export function patchwork(format, seed = 0) {
  const random = seeded(seed);
  const picture = createPicture(format);
  const patches = Array.from({ length: 64 }, () => ({
    kind: random.int(0, 5),
    a: random.int(-9, 9),
    b: random.int(-9, 9),
    base: random.int(40, 200),
  }));
  for (const [index, { width, height, samples }] of picture.planes.entries()) {
    const scale = format.width > width ? 2 : 1;
    for (let i = 0; i < width * height; i++) {
      const [x, y] = [(i % width) * scale, Math.floor(i / width) * scale];
      const { kind, a, b, base } = patches[(Math.floor((x + y / 5) / 27) + 7 * Math.floor(y / 35)) & 63];
      const phase = (a * x + b * y + 8192) % 96;
      const stripes = Math.abs(phase - 48) * 3 - 70;
      const shapes = [
        (a * (x % 64) + b * (y % 64)) / 8,
        stripes,
        stripes,
        random.int(-40, 40),
        0,
        random.int(0, 12) ? -255 : 255,
      ];
      const value = index === 0 ? base + shapes[kind] : 128 + ((base - 120 + shapes[kind]) * (3 - 2 * index)) / 3;
      samples[i] = Math.min(Math.max(value + random.int(-2, 2), 0), 255) * (format.bitDepth > 8 ? 4.01 : 1);
    }
  }
  return picture;
}

export function encodeAll(codec, format, qp, pictures = [patchwork(format)], registry = builtIns) {
  const encoder = new Encoder({ codec: resolveCodec(codec, registry, 'test'), registry, format, qp });
  const coded = pictures.map((picture) => encoder.encode(picture));
  // The decoder gets this memory, and must not get by on what a kernel left there.
  encoder.close();
  wipeLastReleased();
  return {
    conforms: encoder.conforms,
    header: encoder.header,
    coded,
    stream: encoder.stream(coded),
    bits: coded.reduce((sum, { bits }) => sum + bits, encoder.header.bits),
    reconstructions: coded.map(({ reconstruction }) => reconstruction),
  };
}

export async function decodeAll(stream, options = {}, registry = builtIns) {
  const decoded = [];
  for await (const picture of decodeStream([stream], registry, options)) decoded.push(picture);
  return decoded;
}

/** All planes of all pictures, as a raw file holds them. */
export function rawBytes(pictures, bitDepth) {
  const planes = pictures.flatMap((picture) => picture.planes);
  return Buffer.concat(
    planes.map(({ samples }) => new Uint8Array((bitDepth > 8 ? samples.slice() : Uint8Array.from(samples)).buffer)),
  );
}

/** The standards crop 4:2:0 by two samples at a time, so ffmpeg shows an odd size with one more column or row. */
export function visibleBytes(raw, format, count) {
  const even = (side) => (format.chroma === '420' ? side + (side & 1) : side);
  const samples = format.bitDepth > 8 ? new Uint16Array(Uint8Array.from(raw).buffer) : raw;
  let at = 0;
  const pictures = Array.from({ length: count }, () => {
    const picture = createPicture({ ...format, width: even(format.width), height: even(format.height) });
    for (const plane of picture.planes) {
      plane.samples.set(samples.subarray(at, at + plane.samples.length));
      at += plane.samples.length;
    }
    return cropPicture(picture, format);
  });
  if (at !== samples.length) throw new Error(`ffmpeg gave ${samples.length} samples, not ${at}`);
  return rawBytes(pictures, format.bitDepth);
}

export function runFfmpeg(args, input) {
  const { status, stdout, stderr } = spawnSync(ffmpeg.path, ['-v', 'error', ...args], { input, maxBuffer: 1 << 28 });
  return { status, stdout, stderr: stderr.toString() };
}

export function ffmpegDecode(stream, checksMd5 = true) {
  const checks = checksMd5 ? ['-err_detect', 'crccheck'] : [];
  return runFfmpeg([...checks, '-f', 'hevc', '-i', '-', '-vsync', '0', '-f', 'rawvideo', '-'], stream);
}
