import { Heap } from '../../kernels/heap.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { Frame, wholeUnits } from '../frame.js';
import type { Node } from '../node.js';
import { type CodecSetup, SETUP } from '../setup.js';
import { chromaQp } from '../transform.js';

/** H.265 table 8-12, from Q = 18 on; below that it is 0. */
const CLIPPING_LIMITS = [
  1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
];

/** The bits of an edge map entry; chroma's are these shifted left by 2. */
const LEFT_EDGE = 1;
const TOP_EDGE = 2;

/**
 * H.265 8.7.2 for intra pictures, where every transform edge has strength 2. Edges of any block shape are filtered
 * where they lie on the 8×8 grid.
 */
@injectable()
export class DeblockingFilter {
  /** A byte for each 4×4 luma cell. */
  private readonly edges: Uint8Array;
  private readonly cellsWide: number;
  private readonly maxValue: number;
  private readonly beta: number;
  private readonly lumaLimit: number;
  private readonly chromaLimit: number;

  constructor(
    @inject(SETUP) setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    const { qp, format } = setup;
    const depthShift = format.bitDepth - 8;
    this.cellsWide = wholeUnits(frame.width) >> 2;
    const cellCount = this.cellsWide * (wholeUnits(frame.height) >> 2);
    this.edges = new Uint8Array(heap.buffer, heap.allocate(cellCount), cellCount);
    this.maxValue = (1 << format.bitDepth) - 1;
    this.beta = (qp < 16 ? 0 : qp < 29 ? qp - 10 : 2 * qp - 38) << depthShift;
    this.lumaLimit = (CLIPPING_LIMITS[qp + 2 - 18] ?? 0) << depthShift;
    this.chromaLimit = (CLIPPING_LIMITS[chromaQp(setup) + 2 - 18] ?? 0) << depthShift;
  }

  /** Notes the left and top edges of a transform block. */
  mark(node: Node, isLuma: boolean): void {
    const { edges, cellsWide } = this;
    const shift = isLuma ? 0 : 2;
    const first = (node.y >> 2) * cellsWide + (node.x >> 2);
    for (let i = 0; i < node.width >> 2; i++) edges[first + i] |= TOP_EDGE << shift;
    for (let i = 0; i < node.height >> 2; i++) edges[first + i * cellsWide] |= LEFT_EDGE << shift;
  }

  /** Filters the frame in place, and forgets the edges. */
  apply(): void {
    const { edges, cellsWide, maxValue } = this;
    for (const [index, { address, stride, width, height, shift }] of this.frame.planes.entries()) {
      const beta = index === 0 ? this.beta : -1;
      const limit = index === 0 ? this.lumaLimit : this.chromaLimit;
      for (const edge of [LEFT_EDGE, TOP_EDGE]) {
        const edgeBit = index === 0 ? edge : edge << 2;
        const isUpright = edge === LEFT_EDGE ? 1 : 0;
        this.heap.wasm.deblock(
          address,
          stride,
          width,
          height,
          edges.byteOffset,
          cellsWide,
          shift,
          edgeBit,
          isUpright,
          beta,
          limit,
          maxValue,
        );
      }
    }
    edges.fill(0);
  }
}
