/** Unpacks the inspector's pictures, and turns them into pixels. */
import type { TracedBlock } from '../../../../codec/trace.js';
import { pictureToRaster } from '../../../../picture/colour.js';
import type { Picture } from '../../../../picture/picture.js';
import type { FrameData } from '../../data.js';
import { unpackBlocks, unpackPlanes } from '../../packing.js';
import { element, inflate } from '../dom.js';

export interface Frame {
  readonly data: FrameData;
  readonly picture: Picture;
  readonly blocks: readonly TracedBlock[];
}

export const BACKDROPS = ['Colour', 'Luma', 'Difference', 'None'] as const;
export type Backdrop = (typeof BACKDROPS)[number];

export const DIFFERENCE_GAIN = 8;

export async function loadFrame(data: FrameData): Promise<Frame> {
  const [planes, blocks] = await Promise.all([inflate(data.planes).arrayBuffer(), inflate(data.blocks).json()]);
  return { data, picture: unpackPlanes(new Uint8Array(planes), data.format), blocks: unpackBlocks(blocks) };
}

/** What lies under the overlays. `Difference` is this frame's luma less the other's, amplified about mid-grey. */
export function paintBackdrop(frame: Frame, other: Frame, backdrop: Backdrop): HTMLCanvasElement {
  const { format } = frame.data;
  const { width, height } = format;
  const image = new ImageData(width, height);
  const pixels = image.data.fill(255);
  if (backdrop === 'Difference') {
    const [own, others] = [frame, other].map(({ picture }) => picture.planes[0].samples);
    const [ownScale, otherScale] = [frame, other].map(({ data }) => DIFFERENCE_GAIN / 2 ** (data.format.bitDepth - 8));
    for (let i = 0; i < own.length; i++)
      pixels.fill(128 + ownScale * own[i] - otherScale * others[i], 4 * i, 4 * i + 3);
  } else if (backdrop !== 'None') {
    const planes = frame.picture.planes.slice(0, backdrop === 'Luma' ? 1 : 3);
    const { samples, channels, max } = pictureToRaster({ planes }, format);
    for (let i = 0; i < width * height; i++) {
      for (let c = 0; c < 3; c++) pixels[4 * i + c] = (255 * samples[channels * i + (c % channels)]) / max;
    }
  }
  const canvas = element('canvas', { width, height });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

export function blockAt(frame: Frame, channel: TracedBlock['channel'], x: number, y: number): TracedBlock | undefined {
  return frame.blocks.find(
    (block) =>
      block.channel === channel &&
      x >= block.x &&
      x < block.x + block.width &&
      y >= block.y &&
      y < block.y + block.height,
  );
}

/** Y, Cb and Cr at a luma position. */
export function samplesAt({ picture, data }: Frame, x: number, y: number): number[] {
  return picture.planes.map(({ samples, width }, plane) => {
    const shift = plane > 0 && data.format.chroma === '420' ? 1 : 0;
    return samples[(y >> shift) * width + (x >> shift)];
  });
}
