import { Heap, type SampleBuffer } from '../../kernels/heap.js';
import { createPicture, type Picture } from '../../picture/picture.js';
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

/** Sample adaptive offset, H.265 8.7.3. It reads the deblocked frame and writes the finished picture. */
@injectable()
export class SaoFilter {
  /** One row of coding tree units of one plane, as it goes into the picture. */
  private readonly strip: SampleBuffer;
  private readonly table: Int8Array;

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.strip = heap.samples(frame.width * frame.ctuSize);
    this.table = new Int8Array(heap.buffer, heap.allocate(16), 16);
  }

  /** Returns a new picture of the coded size. Without any units, it is a copy of the frame. */
  apply(units: readonly SaoCtu[]): Picture {
    const { frame, strip } = this;
    const picture = createPicture({ width: frame.width, height: frame.height, chroma: this.setup.format.chroma });
    for (const [index, plane] of frame.planes.entries()) {
      const { address, stride, width } = plane;
      for (let first = 0; first < frame.ctuCount; first += frame.ctusWide) {
        const { top, bottom } = saoBounds(frame, plane, first, 0, 0);
        this.heap.wasm.copyBlock(strip.address, width, address + 2 * top * stride, stride, width, bottom - top);
        for (const [i, unit] of units.slice(first, first + frame.ctusWide).entries()) {
          if (unit[index].type !== SaoType.off) this.addOffsets(plane, first + i, top, unit[index]);
        }
        picture.planes[index].samples.set(strip.samples.subarray(0, width * (bottom - top)), top * width);
      }
    }
    return picture;
  }

  private addOffsets(plane: FramePlane, ctu: number, stripTop: number, { type, position, offsets }: SaoPlane): void {
    const { address, stride, width } = plane;
    const isEdge = type === SaoType.edge;
    const [dx, dy] = isEdge ? EDGE_CLASSES[position] : [0, 0];
    const { left, top, right, bottom } = saoBounds(this.frame, plane, ctu, dx, dy);
    this.table.set(offsets.toSpliced(isEdge ? 2 : 4, 0, 0));
    this.heap.wasm.addOffsets(
      this.strip.address + 2 * ((top - stripTop) * width + left),
      width,
      address + 2 * (top * stride + left),
      stride,
      right - left,
      bottom - top,
      this.table.byteOffset,
      dy * stride + dx,
      position,
      this.setup.format.bitDepth,
    );
  }
}
