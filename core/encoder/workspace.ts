import { Frame, MAX_CTU_SIZE } from '../codec/frame.js';
import type { Node } from '../codec/node.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import type { Address } from '../kernels/wasm.js';
import type { Picture } from '../picture/picture.js';
import { inject, injectable } from '../plugin/tokens.js';

export const LEVEL_STRIDE = MAX_CTU_SIZE;

/**
 * The original samples of the current row of coding tree units, at the frame's strides, and the levels chosen so far
 * in the current unit, each block's in its own place.
 */
@injectable()
export class Workspace {
  /** The original luma, addressed by position in the picture. */
  readonly luma: { samples: Uint16Array; origin: number; stride: number };
  private readonly sources: readonly SampleBuffer[];
  private readonly levels: readonly Address[];
  /** The row's first line, in luma samples. */
  private top = 0;

  constructor(
    @inject(Heap) heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.sources = frame.planes.map(({ stride, shift }) => heap.samples(stride * (frame.ctuSize >> shift)));
    this.levels = frame.planes.map(() => heap.allocate(2 * LEVEL_STRIDE * LEVEL_STRIDE));
    this.luma = { samples: this.sources[0].samples, origin: 0, stride: frame.planes[0].stride };
  }

  /** Call for each unit in turn. A new row is taken from the picture, whose last column and line repeat past its edges. */
  load(picture: Picture): void {
    const { frame } = this;
    if (frame.ctuX(frame.ctu) > 0) return;
    this.top = frame.ctuY(frame.ctu);
    this.luma.origin = 0 - this.top * this.luma.stride;
    for (const [index, { shift, stride, width: codedWidth }] of frame.planes.entries()) {
      const { samples, width, height } = picture.planes[index];
      const out = this.sources[index].samples;
      for (let y = 0; y < frame.ctuSize >> shift; y++) {
        const row = Math.min((this.top >> shift) + y, height - 1) * width;
        out.set(samples.subarray(row, row + width), y * stride);
        out.fill(samples[row + width - 1], y * stride + width, y * stride + codedWidth);
      }
    }
  }

  /** The position is in samples of the plane. */
  sourceAt(plane: number, x: number, y: number): Address {
    const { shift, stride } = this.frame.planes[plane];
    return this.sources[plane].address + 2 * ((y - (this.top >> shift)) * stride + x);
  }

  levelsAt({ x, y }: Node, plane: number): Address {
    const mask = this.frame.ctuSize - 1;
    return this.levels[plane] + ((2 * ((y & mask) * LEVEL_STRIDE + (x & mask))) >> this.frame.planes[plane].shift);
  }
}
