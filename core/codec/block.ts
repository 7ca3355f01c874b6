import { Heap, type SampleBuffer } from '../kernels/heap.js';
import { LINE_COUNT, LineBuffer, type ReferenceLine } from '../kernels/line-buffer.js';
import type { WasmKernels } from '../kernels/wasm.js';
import type { Block, Channel, Direction, Probe } from '../plugin/block.js';
import type { PicturePlane } from '../plugin/loop-filter.js';
import type { Gap, Gaps } from '../plugin/padder.js';
import { FORMAT, inject, injectable, type SampleFormat } from '../plugin/tokens.js';
import { Frame } from './frame.js';
import { Node } from './node.js';
import { Padding } from './padding.js';

/** Narrower strips are predicted together. */
export const NARROWEST_PREDICTION = 4;

class OpenGap implements Gap {
  start = 0;
  end = 0;
  missing = false;

  set(start: number, length: number): void {
    this.start = start;
    this.end = start + length;
    this.missing = length > 0;
  }
}

class LineGaps implements Gaps {
  readonly belowLeft = new OpenGap();
  readonly left = new OpenGap();
  readonly corner = new OpenGap();
  readonly above = new OpenGap();
  readonly aboveRight = new OpenGap();
  readonly all = [this.belowLeft, this.left, this.corner, this.above, this.aboveRight];
}

/** A line, and the block and direction for which it was last filled. */
class CachedLine extends LineBuffer {
  serial = -1;
  dx = 0;
  dy = 0;
  readonly gaps = new LineGaps();
}

/** A block of one plane with its surroundings: finds what is available, and prepares each line when first asked. */
@injectable()
export class PredictionBlock implements Probe {
  plane = 0;
  channel: Channel = 'luma';
  x = 0;
  y = 0;
  width = 0;
  height = 0;
  serial = 0;
  data: unknown = undefined;
  readonly planes: readonly PicturePlane[];
  readonly content: SampleBuffer;
  /** Availability is judged from this node's place in the coding order. */
  node: Node;

  /** How far the lines run past the block. */
  private reach = 0;
  private isCurrent = false;
  /** Whether the block covers just its node, and so has the same surroundings as that node's blocks in other planes. */
  private isWholeNode = false;
  private shift = 0;
  private surveyed = -1;
  private hasLeft = false;
  private hasCorner = false;
  private hasAbove = false;
  private belowLeftCount = 0;
  private aboveRightCount = 0;
  private isComplete = false;
  private isIsolated = false;
  /** The lines by distance, and after them those padded for a direction. */
  private readonly lines: CachedLine[];
  private readonly nearest: CachedLine;
  private readonly wasm: WasmKernels;
  private readonly padsByDirection: boolean;
  private readonly midGrey: number;

  constructor(
    @inject(FORMAT) format: SampleFormat,
    @inject(Padding) private readonly padding: Padding,
    @inject(Heap) heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.planes = frame.planes;
    this.content = heap.samples();
    this.node = new Node(frame, undefined, 0, 0, 0, 0);
    this.lines = Array.from(
      { length: 2 * LINE_COUNT },
      (_, i) => new CachedLine(heap, i % LINE_COUNT, format.bitDepth),
    );
    this.nearest = this.lines[0];
    this.wasm = heap.wasm;
    this.padsByDirection = padding.padder.usesDirection !== undefined;
    this.midGrey = 1 << (format.bitDepth - 1);
  }

  get region(): Node {
    return this.plane === 0 ? this.node.lumaRegion : this.node.chromaRegion;
  }

  /** Becomes the node's block, or the first one of a node that is larger than a block. */
  moveTo(node: Node, plane: number): void {
    if (node !== this.node || !this.isCurrent) this.cover(node, plane);
  }

  private cover(node: Node, plane: number): void {
    const { blockSize, chromaShift } = this.frame;
    const shift = plane === 0 ? 0 : chromaShift;
    const width = Math.max(Math.min(node.width >> shift, blockSize), NARROWEST_PREDICTION);
    const x = (node.x & -NARROWEST_PREDICTION) >> shift;
    this.locate(node, plane, x, node.y >> shift, width, Math.min(node.height >> shift, blockSize));
    if (node.isStrip) this.reach = Math.max(node.lumaRegion.width, node.lumaRegion.height);
    else this.isWholeNode = width << shift === node.width && this.height << shift === node.height;
  }

  place(block: Block, offsetX: number, offsetY: number, width: number, height: number): boolean {
    const isSide = (side: number): boolean => side >= 4 && side <= this.frame.blockSize && (side & (side - 1)) === 0;
    if (!isSide(width) || !isSide(height) || (offsetX | offsetY) & 3) {
      throw new RangeError(`a probe cannot be ${width}×${height} at offset ${offsetX},${offsetY}`);
    }
    this.locate((block as PredictionBlock).node, block.plane, block.x + offsetX, block.y + offsetY, width, height);
    for (let row = 0; row < height; row += 4) {
      if (!this.isRowAvailable(this.x, this.y + row, width)) return false;
    }
    const { address, stride } = this.planes[this.plane];
    this.wasm.copyBlock(this.content.address, width, address + 2 * (this.y * stride + this.x), stride, width, height);
    return true;
  }

  isAvailable(x: number, y: number): boolean {
    return this.isRowAvailable(x, y, 1);
  }

  line(distance: number, direction?: Direction): ReferenceLine {
    if ((distance & (LINE_COUNT - 1)) !== distance)
      throw new RangeError(`there is no reference line at distance ${distance}`);
    const line = distance === 0 ? this.nearest : this.lines[distance];
    if (line.serial !== this.serial) this.fill(line, undefined);
    if (direction === undefined || !this.padsByDirection || this.isComplete || this.isIsolated) return line;
    if (!this.padding.padder.usesDirection?.(direction, line.gaps)) return line;
    const directed = this.lines[LINE_COUNT + distance];
    if (directed.serial !== this.serial || directed.dx !== direction.dx || directed.dy !== direction.dy) {
      directed.dx = direction.dx;
      directed.dy = direction.dy;
      this.fill(directed, direction);
    }
    return directed;
  }

  /** Makes the next `moveTo` give a new serial, even for the same node. */
  expire(): void {
    this.isCurrent = false;
  }

  private locate(node: Node, plane: number, x: number, y: number, width: number, height: number): void {
    this.node = node;
    this.isCurrent = true;
    this.isWholeNode = false;
    this.plane = plane;
    this.channel = plane === 0 ? 'luma' : 'chroma';
    this.shift = plane === 0 ? 0 : this.frame.chromaShift;
    this.x = x;
    this.y = y;
    this.width = width;
    this.height = height;
    this.reach = Math.max(width, height);
    this.serial = this.frame.nextSerial();
  }

  private isRowAvailable(x: number, y: number, length: number): boolean {
    const { node, shift } = this;
    const across = ((x + length - 1) << shift) - node.x;
    const down = (y << shift) - node.y;
    const isAboveOrLeft = across < node.width && down < node.height && (across | down) < 0;
    return isAboveOrLeft ? this.frame.isInSlice(x << shift, y << shift) : this.run(x, y, true, length) === length;
  }

  private run(x: number, y: number, rightwards: boolean, limit: number): number {
    const { shift } = this;
    return this.node.codedRun(x << shift, y << shift, rightwards, limit << shift) >> shift;
  }

  /** Whatever lies above or left of a coded sample, in the same slice, is coded too. */
  private survey(): void {
    const { node, x, y, width, height, shift, frame, reach } = this;
    this.hasLeft = frame.isInSlice((x << shift) - 1, y << shift);
    this.hasAbove = frame.isInSlice(x << shift, (y << shift) - 1);
    this.hasCorner = frame.isInSlice((x << shift) - 1, (y << shift) - 1);
    if (this.isWholeNode && node.belowLeftRun >= 0) {
      this.belowLeftCount = node.belowLeftRun >> shift;
      this.aboveRightCount = node.aboveRightRun >> shift;
    } else {
      this.belowLeftCount = this.hasLeft ? this.run(x - 1, y + height, false, reach) : 0;
      this.aboveRightCount = this.run(x + width, y - 1, true, reach);
      if (this.isWholeNode) node.belowLeftRun = this.belowLeftCount << shift;
      if (this.isWholeNode) node.aboveRightRun = this.aboveRightCount << shift;
    }
    this.isComplete = this.hasCorner && this.belowLeftCount + this.aboveRightCount === 2 * reach;
    this.isIsolated = !this.hasLeft && !this.hasAbove && this.aboveRightCount === 0;
    this.surveyed = this.serial;
  }

  private fill(line: CachedLine, direction: Direction | undefined): void {
    if (this.surveyed !== this.serial) this.survey();
    const { width, height } = this;
    const { samples, distance } = line;
    line.serial = this.serial;
    line.reset(width, height, this.plane === 0, this.reach);
    if (this.isIsolated) {
      samples.fill(this.midGrey);
      return;
    }
    const { address, stride } = this.planes[this.plane];
    const corner = address + 2 * ((this.y - 1 - distance) * stride + this.x - 1 - distance);
    const column = this.hasLeft ? distance + height + this.belowLeftCount : 0;
    this.wasm.gatherLine(line.address, corner, stride, distance + width + this.aboveRightCount, column);
    if (!this.isComplete) {
      this.findGaps(line);
      this.padding.padder.pad(line, line.gaps, this, direction);
      this.padding.wasUsed = true;
    }
    if (distance === 0) return;
    for (let i = 1; i <= line.overhang; i++) {
      samples[line.first - i] = samples[line.first];
      samples[line.last + i] = samples[line.last];
    }
    this.padding.lines.extend?.(line, this);
  }

  private findGaps({ gaps, first, left, above, distance }: CachedLine): void {
    const { width, height, reach } = this;
    gaps.belowLeft.set(first, reach - this.belowLeftCount);
    gaps.left.set(left - height + 1, this.hasLeft ? 0 : height);
    gaps.corner.set(left + 1, this.hasCorner ? 0 : 2 * distance + 1);
    gaps.above.set(above, this.hasAbove ? 0 : width);
    gaps.aboveRight.set(above + width + this.aboveRightCount, reach - this.aboveRightCount);
  }
}
