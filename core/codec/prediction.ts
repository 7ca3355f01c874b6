import { addressOf, Heap, type SampleBuffer } from '../kernels/heap.js';
import { LINE_COUNT, type ReferenceLine } from '../kernels/line-buffer.js';
import type { WasmKernels } from '../kernels/wasm.js';
import type { Direction } from '../plugin/block.js';
import type { Mode } from '../plugin/predictor.js';
import type { LinePrediction, ReferenceLines } from '../plugin/reference-lines.js';
import { FORMAT, inject, injectable, type SampleFormat } from '../plugin/tokens.js';
import { NARROWEST_PREDICTION, PredictionBlock } from './block.js';
import type { CodedBlock } from './coded-block.js';
import { Frame } from './frame.js';
import { type CodedMode, ModeSet } from './modes.js';
import type { Node } from './node.js';
import { Padding } from './padding.js';

/** Keeps what one mode predicted from each line, since a mode's choices of lines ask for the same ones again. */
class BoundMode implements LinePrediction {
  direction: Direction | undefined = undefined;
  private serial = -1;
  /** Bit d: `kept[d]` is this mode's prediction of this block. */
  private known = 0;
  private readonly kept: readonly SampleBuffer[];

  constructor(
    private readonly heap: Heap,
    private coded: CodedMode,
    private block: PredictionBlock,
  ) {
    this.kept = Array.from({ length: LINE_COUNT }, () => heap.samples());
  }

  get mode(): Mode {
    return this.coded.info;
  }

  bind(coded: CodedMode, block: PredictionBlock, direction: Direction | undefined): this {
    if (coded !== this.coded || coded.hasData || block.serial !== this.serial) this.known = 0;
    this.coded = coded;
    this.block = block;
    this.serial = block.serial;
    this.direction = direction;
    return this;
  }

  fromLine(distance: number, out: SampleBuffer): void {
    const { coded, block } = this;
    const line = block.line(distance, this.direction);
    const kept = this.kept[distance];
    if (((this.known >> distance) & 1) === 0) coded.predictor.predict(coded.index, block, line, kept);
    this.known |= 1 << distance;
    const area = block.width * block.height;
    this.heap.wasm.copyBytes(addressOf(out, area), kept.address, 2 * area);
  }

  fromOwnLine(line: ReferenceLine, out: SampleBuffer): void {
    this.coded.predictor.predict(this.coded.index, this.block, line, out);
  }
}

/** Leads a block through the reference lines, the padder and a predictor. */
@injectable()
export class Prediction {
  /** Whether the reference lines do anything but read the nearest, even for their first choice. */
  readonly combinesLines: boolean;
  private readonly blocks: readonly PredictionBlock[];
  private readonly lines: ReferenceLines;
  private readonly bound: BoundMode;
  private readonly wasm: WasmKernels;
  private readonly narrowStrips: SampleBuffer;

  constructor(
    @inject(FORMAT) format: SampleFormat,
    @inject(Padding) padding: Padding,
    @inject(Heap) heap: Heap,
    @inject(Frame) private readonly frame: Frame,
    @inject(ModeSet) modes: ModeSet,
  ) {
    this.blocks = frame.planes.map(() => new PredictionBlock(format, padding, heap, frame));
    this.wasm = heap.wasm;
    this.lines = padding.lines;
    this.combinesLines = this.lines.predict !== undefined && this.lines.codeFirst === undefined;
    this.bound = new BoundMode(heap, modes.all[0], this.blocks[0]);
    this.narrowStrips = heap.samples();
  }

  /** The plane's one block object, moved to the node. */
  blockAt(node: Node, plane: number): PredictionBlock {
    const block = this.blocks[plane];
    block.moveTo(node, plane);
    return block;
  }

  /** Makes a block's samples part of the reconstruction. */
  store(block: CodedBlock, samples: SampleBuffer): void {
    const { plane, x, y, width, height } = block;
    const { address, stride } = this.frame.planes[plane];
    this.wasm.copyBlock(address + 2 * (y * stride + x), stride, samples.address, width, width, height);
    // A chroma block may have been derived from the luma that this replaces.
    for (let i = 1; plane === 0 && i < this.blocks.length; i++) this.blocks[i].expire();
  }

  directionOf(mode: CodedMode, block: PredictionBlock): Direction | undefined {
    return mode.derivesDirection ? mode.predictor.direction?.(mode.index, block) : mode.direction;
  }

  /** Predicts a transform block as its region has decided. */
  predictDecided({ node, plane, region, mode }: CodedBlock, out: SampleBuffer): void {
    const block = this.blockAt(node, plane);
    if (plane === 0) this.predict(mode, region.lineChoice, region.data, block, out);
    else this.predict(mode, 0, region.chromaData, block, out);
  }

  /** Writes the prediction of the block's node, which for a narrow strip is only a part of the block's. */
  predict(mode: CodedMode, lineChoice: number, data: unknown, block: PredictionBlock, out: SampleBuffer): void {
    const { node } = block;
    const target = node.width < NARROWEST_PREDICTION ? this.narrowStrips : out;
    const direction = this.directionOf(mode, block);
    block.data = data;
    if (this.combinesLines || lineChoice > 0) {
      this.lines.predict?.(lineChoice, block, this.bound.bind(mode, block, direction), target);
    } else {
      mode.predictor.predict(mode.index, block, block.line(0, direction), target);
    }
    if (target === out) return;
    this.wasm.copyBlock(
      out.address,
      node.width,
      target.address + 2 * (node.x - block.x),
      block.width,
      node.width,
      node.height,
    );
  }
}
