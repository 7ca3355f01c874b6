import type { CodecMemory, Ctu, FilterPicture, Layout, PicturePlane } from 'intralab/plugin';
import type { SaoKernels } from './kernels.js';

/** Which channels of a slice use SAO. */
export interface SaoSwitches {
  readonly saoLuma: boolean;
  readonly saoChroma: boolean;
}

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
export function saoBounds(ctuSize: number, plane: PicturePlane, ctu: Ctu, dx: number, dy: number): Bounds {
  const x = ctu.x >> plane.shift;
  const y = ctu.y >> plane.shift;
  const size = ctuSize >> plane.shift;
  return {
    left: Math.max(x, Math.abs(dx)),
    top: Math.max(y, dy),
    right: Math.min(x + size, plane.width - Math.abs(dx)),
    bottom: Math.min(y + size, plane.height - dy),
  };
}

export class SaoOffsets {
  private readonly table: Int8Array;

  constructor(
    private readonly wasm: SaoKernels,
    memory: CodecMemory,
    private readonly layout: Layout,
    private readonly bitDepth: number,
  ) {
    this.table = new Int8Array(memory.buffer, memory.allocate(16), 16);
  }

  apply(picture: FilterPicture, units: readonly SaoCtu[]): void {
    for (const [index, plane] of picture.planes.entries()) {
      const changed = picture.ctus.filter((ctu) => units[ctu.index][index].type !== SaoType.off);
      const before = changed.length > 0 ? picture.copy(index) : plane;
      for (const ctu of changed) this.add(plane, before, ctu, units[ctu.index][index]);
    }
  }

  private add(plane: PicturePlane, before: PicturePlane, ctu: Ctu, { type, position, offsets }: SaoPlane): void {
    const { stride } = plane;
    const isEdge = type === SaoType.edge;
    const [dx, dy] = isEdge ? EDGE_CLASSES[position] : [0, 0];
    const { left, top, right, bottom } = saoBounds(this.layout.ctuSize, plane, ctu, dx, dy);
    const at = 2 * (top * stride + left);
    this.table.set(offsets.toSpliced(isEdge ? 2 : 4, 0, 0));
    this.wasm.addOffsets(
      plane.address + at,
      stride,
      before.address + at,
      stride,
      right - left,
      bottom - top,
      this.table.byteOffset,
      dy * stride + dx,
      position,
      this.bitDepth,
    );
  }
}
