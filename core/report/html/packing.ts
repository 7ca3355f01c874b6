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

/** Enough for a palette of 31 colours. */
const MAX_DATA_LENGTH = 640;

/** Bits keep two decimals, and long data only its start. */
export function packBlocks(traced: readonly TracedBlock[]): PackedBlocks {
  const indices = new Map<string, number>();
  const kinds: PackedBlocks['kinds'][number][] = [];
  const blocks = traced.map((block) => {
    const { x, y, width, height, bits, transforms, channel, predictor, mode, direction, tools } = block;
    const data =
      block.data && block.data.length > MAX_DATA_LENGTH ? `${block.data.slice(0, MAX_DATA_LENGTH)}…` : block.data;
    const key = `${channel}\0${predictor}\0${mode}\0${data}\0${direction?.[0]}\0${direction?.[1]}\0${tools.join('\0')}`;
    let index = indices.get(key);
    if (index === undefined) {
      index = kinds.push({ channel, predictor, mode, data, direction, tools }) - 1;
      indices.set(key, index);
    }
    const row = [index, x, y, width, height, Math.round(100 * bits) / 100];
    for (const part of transforms) row.push(part[0] - x, part[1] - y, part[2], part[3]);
    return row;
  });
  const names = new Set(traced.flatMap(({ filtered = {} }) => Object.keys(filtered)));
  const filters = [...names].map((name) => [name, traced.map((block) => filteredArea(block, name))] as const);
  return { kinds, blocks, filters };
}

export const filteredArea = ({ filtered = {} }: TracedBlock, filter: string) =>
  Object.hasOwn(filtered, filter) ? filtered[filter] : 0;

export function unpackBlocks({ kinds, blocks, filters }: PackedBlocks): TracedBlock[] {
  return blocks.map(([kind, x, y, width, height, bits, ...parts], index) => {
    const transforms: [number, number, number, number][] = [];
    for (let i = 0; i < parts.length; i += 4)
      transforms.push([x + parts[i], y + parts[i + 1], parts[i + 2], parts[i + 3]]);
    const changes = filters.flatMap(([name, areas]) => (areas[index] > 0 ? [[name, areas[index]]] : []));
    const filtered = changes.length > 0 ? Object.fromEntries(changes) : undefined;
    return { ...kinds[kind], x, y, width, height, bits, transforms, filtered };
  });
}
