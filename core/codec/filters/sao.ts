import { createPicture, type Picture, type Plane } from '../../picture/picture.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Frame, type FramePlane } from '../frame.js';
import { type CodecSetup, SETUP } from '../setup.js';

export const SaoType = { off: 0, band: 1, edge: 2 } as const;

export interface SaoPlane {
  readonly type: number;
  /** The first of four bands, or the edge class. */
  readonly position: number;
  /** For the four bands; or for a valley, a concave corner, a convex corner and a peak. */
  readonly offsets: readonly number[];
}

/** Y, Cb and Cr. */
export type SaoCtu = readonly SaoPlane[];

const PLANE_OFF: SaoPlane = { type: SaoType.off, position: 0, offsets: [0, 0, 0, 0] };
export const SAO_OFF: SaoCtu = [PLANE_OFF, PLANE_OFF, PLANE_OFF];

/** By edge class, the way to one of the two neighbours that a sample is compared with. */
export const EDGE_CLASSES: readonly (readonly [number, number])[] = [
  [1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
];

/** Half-open, in samples of a plane. */
export interface Bounds {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** The part of a coding tree unit whose samples have both neighbours, at ±(dx, dy), inside the plane. */
export function saoBounds(frame: Frame, plane: FramePlane, ctu: number, dx: number, dy: number): Bounds {
  const x = frame.ctuX(ctu) >> plane.shift;
  const y = frame.ctuY(ctu) >> plane.shift;
  const size = frame.ctuSize >> plane.shift;
  return {
    left: Math.max(x, Math.abs(dx)),
    top: Math.max(y, dy),
    right: Math.min(x + size, plane.width - Math.abs(dx)),
    bottom: Math.min(y + size, plane.height - dy),
  };
}

/** 0 for a valley, through 2 for neither, to 4 for a peak. */
export function edgeShape(samples: Uint16Array, at: number, step: number): number {
  const first = samples[at] - samples[at - step];
  const second = samples[at] - samples[at + step];
  return 2 + (first >> 31) - ((0 - first) >> 31) + (second >> 31) - ((0 - second) >> 31);
}

/** Sample adaptive offset, H.265 8.7.3. It reads the deblocked frame and writes the finished picture. */
@injectable()
export class SaoFilter {
  private readonly table = new Int32Array(32);

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Frame) private readonly frame: Frame,
  ) {}

  /** Returns a new picture of the coded size. */
  apply(units: readonly SaoCtu[]): Picture {
    const { frame } = this;
    const picture = createPicture({ width: frame.width, height: frame.height, chroma: this.setup.format.chroma });
    for (const [index, plane] of frame.planes.entries()) {
      const out = picture.planes[index];
      for (let y = 0, row = plane.origin; y < plane.height; y++, row += plane.stride) {
        out.samples.set(plane.samples.subarray(row, row + plane.width), y * plane.width);
      }
      for (const [ctu, unit] of units.entries()) {
        if (unit[index].type === SaoType.band) this.offsetBands(plane, out, ctu, unit[index]);
        if (unit[index].type === SaoType.edge) this.offsetEdges(plane, out, ctu, unit[index]);
      }
    }
    return picture;
  }

  private offsetBands(plane: FramePlane, { samples: out }: Plane, ctu: number, { position, offsets }: SaoPlane): void {
    const { bitDepth } = this.setup.format;
    const maxValue = (1 << bitDepth) - 1;
    const table = this.table.fill(0);
    for (const [band, offset] of offsets.entries()) table[(position + band) & 31] = offset;
    const { left, top, right, bottom } = saoBounds(this.frame, plane, ctu, 0, 0);
    for (let y = top; y < bottom; y++) {
      for (let i = y * plane.width + left, end = i + right - left; i < end; i++) {
        out[i] = Math.min(Math.max(out[i] + table[out[i] >> (bitDepth - 5)], 0), maxValue);
      }
    }
  }

  private offsetEdges(plane: FramePlane, { samples: out }: Plane, ctu: number, { position, offsets }: SaoPlane): void {
    const { samples, origin, stride, width } = plane;
    const { table } = this;
    const maxValue = (1 << this.setup.format.bitDepth) - 1;
    table.set([offsets[0], offsets[1], 0, offsets[2], offsets[3]]);
    const [dx, dy] = EDGE_CLASSES[position];
    const step = dy * stride + dx;
    const { left, top, right, bottom } = saoBounds(this.frame, plane, ctu, dx, dy);
    for (let y = top; y < bottom; y++) {
      for (let x = left, at = origin + y * stride + left; x < right; x++, at++) {
        out[y * width + x] = Math.min(Math.max(samples[at] + table[edgeShape(samples, at, step)], 0), maxValue);
      }
    }
  }
}
