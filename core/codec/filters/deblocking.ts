import { inject, injectable } from '../../plugin/tokens.js';
import { Frame, type FramePlane } from '../frame.js';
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

function clip(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** |a − 2b + c| for the three samples from `at` on. */
function curvature(samples: Uint16Array, at: number, step: number): number {
  return Math.abs(samples[at] - 2 * samples[at + step] + samples[at + 2 * step]);
}

/**
 * H.265 8.7.2 for intra pictures, where every transform edge has strength 2. Edges of any block shape are filtered
 * where they lie on the 8×8 grid. In the helpers, `at` is the first sample past the edge and `step` crosses it.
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
    @inject(Frame) private readonly frame: Frame,
  ) {
    const { qp, format } = setup;
    const depthShift = format.bitDepth - 8;
    this.cellsWide = frame.width >> 2;
    this.edges = new Uint8Array(this.cellsWide * (frame.height >> 2));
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
    for (const [index, plane] of this.frame.planes.entries()) {
      this.filterPlane(plane, index === 0, LEFT_EDGE);
      this.filterPlane(plane, index === 0, TOP_EDGE);
    }
    this.edges.fill(0);
  }

  private filterPlane(
    { samples, origin, stride, width, height, shift }: FramePlane,
    isLuma: boolean,
    edge: number,
  ): void {
    const isLeft = edge === LEFT_EDGE;
    const mask = isLuma ? edge : edge << 2;
    const step = isLeft ? 1 : stride;
    const along = isLeft ? stride : 1;
    for (let y = isLeft ? 0 : 8; y < height; y += isLeft ? 4 : 8) {
      const cells = ((y << shift) >> 2) * this.cellsWide;
      for (let x = isLeft ? 8 : 0; x < width; x += isLeft ? 8 : 4) {
        if ((this.edges[cells + ((x << shift) >> 2)] & mask) === 0) continue;
        if (isLuma) this.filterLuma(samples, origin + y * stride + x, step, along);
        else this.filterChroma(samples, origin + y * stride + x, step, along);
      }
    }
  }

  private filterLuma(samples: Uint16Array, at: number, step: number, along: number): void {
    const { beta } = this;
    const end = at + 3 * along;
    const firstBefore = curvature(samples, at - step, -step);
    const firstAfter = curvature(samples, at, step);
    const lastBefore = curvature(samples, end - step, -step);
    const lastAfter = curvature(samples, end, step);
    if (firstBefore + firstAfter + lastBefore + lastAfter >= beta) return;
    if (
      this.isFlat(samples, at, step, firstBefore + firstAfter) &&
      this.isFlat(samples, end, step, lastBefore + lastAfter)
    ) {
      for (let i = at; i <= end; i += along) this.filterStrongly(samples, i, step);
      return;
    }
    const smooth = (beta + (beta >> 1)) >> 3;
    const before = firstBefore + lastBefore < smooth;
    const after = firstAfter + lastAfter < smooth;
    for (let i = at; i <= end; i += along) this.filterWeakly(samples, i, step, before, after);
  }

  private isFlat(samples: Uint16Array, at: number, step: number, bend: number): boolean {
    const p0 = samples[at - step];
    const q0 = samples[at];
    return (
      2 * bend < this.beta >> 2 &&
      Math.abs(samples[at - 4 * step] - p0) + Math.abs(samples[at + 3 * step] - q0) < this.beta >> 3 &&
      Math.abs(p0 - q0) < (5 * this.lumaLimit + 1) >> 1
    );
  }

  private filterStrongly(samples: Uint16Array, at: number, step: number): void {
    const limit = 2 * this.lumaLimit;
    const p2 = samples[at - 3 * step];
    const p1 = samples[at - 2 * step];
    const p0 = samples[at - step];
    const q0 = samples[at];
    const q1 = samples[at + step];
    const q2 = samples[at + 2 * step];
    const before = p1 + p0 + q0;
    const after = p0 + q0 + q1;
    samples[at - 3 * step] = clip((2 * samples[at - 4 * step] + 3 * p2 + before + 4) >> 3, p2 - limit, p2 + limit);
    samples[at - 2 * step] = clip((p2 + before + 2) >> 2, p1 - limit, p1 + limit);
    samples[at - step] = clip((p2 + 2 * before + q1 + 4) >> 3, p0 - limit, p0 + limit);
    samples[at] = clip((q2 + 2 * after + p1 + 4) >> 3, q0 - limit, q0 + limit);
    samples[at + step] = clip((q2 + after + 2) >> 2, q1 - limit, q1 + limit);
    samples[at + 2 * step] = clip((2 * samples[at + 3 * step] + 3 * q2 + after + 4) >> 3, q2 - limit, q2 + limit);
  }

  private filterWeakly(samples: Uint16Array, at: number, step: number, before: boolean, after: boolean): void {
    const { lumaLimit: limit, maxValue } = this;
    const p1 = samples[at - 2 * step];
    const p0 = samples[at - step];
    const q0 = samples[at];
    const q1 = samples[at + step];
    const jump = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4;
    if (Math.abs(jump) >= 10 * limit) return;
    const change = clip(jump, 0 - limit, limit);
    const half = limit >> 1;
    samples[at - step] = clip(p0 + change, 0, maxValue);
    samples[at] = clip(q0 - change, 0, maxValue);
    if (before) {
      const pull = (((samples[at - 3 * step] + p0 + 1) >> 1) - p1 + change) >> 1;
      samples[at - 2 * step] = clip(p1 + clip(pull, 0 - half, half), 0, maxValue);
    }
    if (after) {
      const pull = (((samples[at + 2 * step] + q0 + 1) >> 1) - q1 - change) >> 1;
      samples[at + step] = clip(q1 + clip(pull, 0 - half, half), 0, maxValue);
    }
  }

  private filterChroma(samples: Uint16Array, at: number, step: number, along: number): void {
    const { chromaLimit: limit, maxValue } = this;
    for (let i = at; i < at + 4 * along; i += along) {
      const p0 = samples[i - step];
      const q0 = samples[i];
      const change = clip((4 * (q0 - p0) + samples[i - 2 * step] - samples[i + step] + 4) >> 3, 0 - limit, limit);
      samples[i - step] = clip(p0 + change, 0, maxValue);
      samples[i] = clip(q0 - change, 0, maxValue);
    }
  }
}
