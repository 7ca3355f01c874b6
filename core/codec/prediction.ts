import type { SampleBuffer } from '../kernels/heap.js';
import { Heap } from '../kernels/heap.js';
import type { Direction } from '../plugin/block.js';
import type { Mode } from '../plugin/predictor.js';
import type { LinePrediction, ReferenceLines } from '../plugin/reference-lines.js';
import { inject, injectable } from '../plugin/tokens.js';
import { PredictionBlock } from './block.js';
import { Frame } from './frame.js';
import { type CodedMode, ModeSet } from './modes.js';
import type { Node } from './node.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from './setup.js';
import { ToolLog } from './tool-log.js';

class BoundMode implements LinePrediction {
  direction: Direction | undefined = undefined;

  constructor(
    public coded: CodedMode,
    public block: PredictionBlock,
  ) {}

  get mode(): Mode {
    return this.coded.info;
  }

  fromLine(distance: number, out: SampleBuffer): void {
    const { coded, block } = this;
    coded.predictor.predict(coded.index, block, block.line(distance, this.direction), out);
  }
}

/** Leads a block through the reference lines, the padder and a predictor. */
@injectable()
export class Prediction {
  /** Whether the reference lines do anything but read the nearest. */
  readonly combinesLines: boolean;
  private readonly blocks: readonly PredictionBlock[];
  private readonly lines: ReferenceLines;
  private readonly bound: BoundMode;

  constructor(
    @inject(SETUP) setup: CodecSetup,
    @inject(TOOLS) tools: Tools,
    @inject(Heap) heap: Heap,
    @inject(Frame) frame: Frame,
    @inject(ToolLog) log: ToolLog,
    @inject(ModeSet) modes: ModeSet,
  ) {
    this.blocks = frame.planes.map(() => new PredictionBlock(setup, tools, heap, frame, log));
    this.lines = tools.referenceLines;
    this.combinesLines = this.lines.predict !== undefined;
    this.bound = new BoundMode(modes.all[0], this.blocks[0]);
  }

  /** The plane's one block object, moved to the node. */
  blockAt(node: Node, plane: number): PredictionBlock {
    const block = this.blocks[plane];
    block.moveTo(node, plane);
    return block;
  }

  directionOf(mode: CodedMode, block: PredictionBlock): Direction | undefined {
    return mode.derivesDirection ? mode.predictor.direction?.(mode.index, block) : mode.direction;
  }

  predict(mode: CodedMode, lineChoice: number, block: PredictionBlock, out: SampleBuffer): void {
    const { bound } = this;
    bound.coded = mode;
    bound.block = block;
    bound.direction = this.directionOf(mode, block);
    if (this.combinesLines) this.lines.predict?.(lineChoice, block, bound, out);
    else bound.fromLine(0, out);
  }
}
