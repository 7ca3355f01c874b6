import { Frame, MAX_CTU_SIZE } from '../codec/frame.js';
import type { Node } from '../codec/node.js';
import { InputError } from '../errors.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import type { Address } from '../kernels/wasm.js';
import type { Picture } from '../picture/picture.js';
import { FORMAT, inject, injectable, type SampleFormat } from '../plugin/tokens.js';

/** The stride of both stores. */
export const CTU_STRIDE = MAX_CTU_SIZE;

/** The current coding tree unit's original samples, and the levels chosen so far, each block's in its own place. */
@injectable()
export class Workspace {
  /** The original luma, addressed by position in the picture. */
  readonly luma: { samples: Uint16Array; origin: number; stride: number };
  private readonly sources: readonly SampleBuffer[];
  private readonly levels: readonly Address[];
  private readonly bitDepth: number;

  constructor(
    @inject(FORMAT) { bitDepth }: SampleFormat,
    @inject(Heap) heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.bitDepth = bitDepth;
    this.sources = frame.planes.map(() => heap.samples(CTU_STRIDE * CTU_STRIDE));
    this.levels = frame.planes.map(() => heap.allocate(2 * CTU_STRIDE * CTU_STRIDE));
    this.luma = { samples: this.sources[0].samples, origin: 0, stride: CTU_STRIDE };
  }

  /** Takes the frame's current unit from the picture, repeating the last column and row past its edges. */
  load(picture: Picture): void {
    const { frame } = this;
    this.luma.origin = 0 - frame.ctuY(frame.ctu) * CTU_STRIDE - frame.ctuX(frame.ctu);
    for (const [index, { shift }] of frame.planes.entries()) {
      const { samples, width, height } = picture.planes[index];
      const out = this.sources[index].samples;
      const left = frame.ctuX(frame.ctu) >> shift;
      const top = frame.ctuY(frame.ctu) >> shift;
      const size = frame.ctuSize >> shift;
      let bits = 0;
      for (let y = 0; y < size; y++) {
        const row = Math.min(top + y, height - 1) * width;
        for (let x = 0; x < size; x++) {
          const sample = samples[row + Math.min(left + x, width - 1)];
          out[y * CTU_STRIDE + x] = sample;
          bits |= sample;
        }
      }
      if (bits >> this.bitDepth)
        throw new InputError(`plane ${index} has samples that do not fit ${this.bitDepth} bits`);
    }
  }

  sourceAt(node: Node, plane: number): Address {
    return this.sources[plane].address + this.offsetOf(node, plane);
  }

  levelsAt(node: Node, plane: number): Address {
    return this.levels[plane] + this.offsetOf(node, plane);
  }

  private offsetOf({ x, y }: Node, plane: number): number {
    const mask = this.frame.ctuSize - 1;
    return (2 * ((y & mask) * CTU_STRIDE + (x & mask))) >> this.frame.planes[plane].shift;
  }
}
