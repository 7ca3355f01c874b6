import type { CodedBlock } from '../codec/coded-block.js';
import { Frame } from '../codec/frame.js';
import type { Node } from '../codec/node.js';
import { Heap } from '../kernels/heap.js';
import type { Address, WasmKernels } from '../kernels/wasm.js';
import type { Picture } from '../picture/picture.js';
import type { PicturePlane } from '../plugin/loop-filter.js';
import { inject, injectable } from '../plugin/tokens.js';

/** The original picture, and the levels chosen so far in the current coding tree unit, each block's in its own place. */
@injectable()
export class Workspace {
  readonly source: readonly PicturePlane[];
  /** Counts the times that `source` was filled. */
  loads = 0;
  readonly levelStride: number;
  private readonly levels: readonly Address[];
  private readonly wasm: WasmKernels;

  constructor(
    @inject(Heap) heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.source = frame.createPlanes();
    this.levelStride = frame.ctuSize;
    this.levels = frame.planes.map(() => heap.allocate(2 * frame.ctuSize * frame.ctuSize));
    this.wasm = heap.wasm;
  }

  /** The picture's last column and row repeat up to the coded size. */
  load(picture: Picture): void {
    this.loads++;
    for (const [
      index,
      { samples: out, origin, stride, width: codedWidth, height: codedHeight },
    ] of this.source.entries()) {
      const { samples, width, height } = picture.planes[index];
      for (let y = 0, at = origin; y < codedHeight; y++, at += stride) {
        const row = Math.min(y, height - 1) * width;
        out.set(samples.subarray(row, row + width), at);
        if (codedWidth > width) out.fill(samples[row + width - 1], at + width, at + codedWidth);
      }
    }
  }

  levelsAt({ x, y }: Node, plane: number): Address {
    const mask = this.frame.ctuSize - 1;
    return this.levels[plane] + ((2 * ((y & mask) * this.levelStride + (x & mask))) >> this.frame.planes[plane].shift);
  }

  keepLevels({ node, plane, levels, width, height }: CodedBlock): void {
    this.wasm.copyBlock(this.levelsAt(node, plane), this.levelStride, levels.address, width, width, height);
  }

  fetchLevels({ node, plane, levels, width, height }: CodedBlock): void {
    this.wasm.copyBlock(levels.address, width, this.levelsAt(node, plane), this.levelStride, width, height);
  }
}
