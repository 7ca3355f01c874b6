/** Lossless forms of a picture and its blocks that gzip shrinks well. The browser runs the unpacking half. */
import type { TracedBlock } from '../../codec/trace.js';
import { createPicture, type Picture, type VideoFormat } from '../../picture/picture.js';
import type { PackedBlocks } from './data.js';

/** Left plus above minus above-left, with zeros outside the plane. */
function gradient(samples: Uint16Array, at: number, x: number, width: number): number {
  if (at < width) return x > 0 ? samples[at - 1] : 0;
  return samples[at - width] + (x > 0 ? samples[at - 1] - samples[at - width - 1] : 0);
}

/** Each sample's difference from its gradient, offset by 128: all low bytes, then all high bytes, most of them zero. */
export function packPlanes({ planes }: Picture): Uint8Array {
  const count = planes.reduce((sum, { samples }) => sum + samples.length, 0);
  const bytes = new Uint8Array(2 * count);
  let next = 0;
  for (const { samples, width } of planes) {
    for (let at = 0; at < samples.length; at++, next++) {
      const difference = samples[at] - gradient(samples, at, at % width, width) + 128;
      bytes[next] = difference;
      bytes[count + next] = difference >> 8;
    }
  }
  return bytes;
}

export function unpackPlanes(bytes: Uint8Array, format: VideoFormat): Picture {
  const picture = createPicture(format);
  const count = bytes.length / 2;
  let next = 0;
  for (const { samples, width } of picture.planes) {
    for (let at = 0; at < samples.length; at++, next++) {
      samples[at] = bytes[next] + (bytes[count + next] << 8) - 128 + gradient(samples, at, at % width, width);
    }
  }
  return picture;
}

/** Bits keep two decimals. */
export function packBlocks(traced: readonly TracedBlock[]): PackedBlocks {
  const indices = new Map<string, number>();
  const kinds: PackedBlocks['kinds'][number][] = [];
  const blocks = traced.map(({ x, y, width, height, bits, transforms, channel, predictor, mode, direction, tools }) => {
    const key = `${channel}\0${predictor}\0${mode}\0${direction?.[0]}\0${direction?.[1]}\0${tools.join('\0')}`;
    let index = indices.get(key);
    if (index === undefined) {
      index = kinds.push({ channel, predictor, mode, direction, tools }) - 1;
      indices.set(key, index);
    }
    const row = [index, x, y, width, height, Math.round(100 * bits) / 100];
    for (const part of transforms) row.push(part[0] - x, part[1] - y, part[2], part[3]);
    return row;
  });
  return { kinds, blocks };
}

export function unpackBlocks({ kinds, blocks }: PackedBlocks): TracedBlock[] {
  return blocks.map(([kind, x, y, width, height, bits, ...parts]) => {
    const transforms: [number, number, number, number][] = [];
    for (let i = 0; i < parts.length; i += 4)
      transforms.push([x + parts[i], y + parts[i + 1], parts[i + 2], parts[i + 3]]);
    return { ...kinds[kind], x, y, width, height, bits, transforms };
  });
}
