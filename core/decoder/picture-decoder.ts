import { Contexts } from '../codec/entropy/contexts.js';
import { DeblockingFilter } from '../codec/filters/deblocking.js';
import { SAO_OFF, type SaoCtu, SaoFilter } from '../codec/filters/sao.js';
import { Frame } from '../codec/frame.js';
import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import { Partitions } from '../codec/partitions.js';
import { Prediction } from '../codec/prediction.js';
import type { Scan } from '../codec/scans.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import { ResidualSyntax } from '../codec/syntax/residual.js';
import { SaoSyntax } from '../codec/syntax/sao.js';
import { type BlockSink, TreeSyntax } from '../codec/syntax/tree.js';
import { ToolLog } from '../codec/tool-log.js';
import { Transform } from '../codec/transform.js';
import { StreamError } from '../errors.js';
import { Heap, MAX_BLOCK_SIZE, type SampleBuffer } from '../kernels/heap.js';
import type { Address } from '../kernels/wasm.js';
import type { Picture } from '../picture/picture.js';
import type { Channel } from '../plugin/block.js';
import { inject, injectable } from '../plugin/tokens.js';
import { CabacReader } from './cabac-reader.js';
import type { Slice } from './slice-header.js';
import { type Trace, type TraceLevel, Tracer } from './tracer.js';

/** Reads a picture's slices, reconstructing each block as soon as it is read. */
@injectable()
export class PictureDecoder implements BlockSink {
  private readonly reader: CabacReader;
  /** All zero between blocks. */
  private readonly levels: Int16Array;
  private readonly levelsAddress: Address;
  private readonly zeros: Address;
  private readonly samples: SampleBuffer;
  private units: SaoCtu[] = [];
  private tracer: Tracer | undefined = undefined;

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(ToolLog) private readonly log: ToolLog,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(ResidualSyntax) private readonly residual: ResidualSyntax,
    @inject(SaoSyntax) private readonly saoSyntax: SaoSyntax,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Transform) private readonly transform: Transform,
    @inject(DeblockingFilter) private readonly deblocking: DeblockingFilter,
    @inject(SaoFilter) private readonly sao: SaoFilter,
  ) {
    this.reader = new CabacReader(contexts.states);
    this.zeros = heap.samples().address;
    this.levelsAddress = heap.samples().address;
    this.levels = new Int16Array(heap.buffer, this.levelsAddress, MAX_BLOCK_SIZE * MAX_BLOCK_SIZE);
    this.samples = heap.samples();
  }

  /** The picture is at the coded size. */
  decode(slices: readonly Slice[], trace: TraceLevel | undefined): { picture: Picture } & Partial<Trace> {
    this.units = [];
    this.tracer = trace && new Tracer(this.reader, this.log, this.setup, trace);
    for (const slice of slices) this.decodeSlice(slice);
    if (this.units.length < this.frame.ctuCount) throw new StreamError('its last slice is missing');
    if (this.setup.codec.deblocking) this.deblocking.apply();
    return { picture: this.sao.apply(this.units), ...this.tracer?.finish() };
  }

  codeBlock(node: Node, plane: number, mode: CodedMode, scan: Scan): void {
    const { levels, samples, prediction, tracer } = this;
    const { width, height } = scan;
    const hasLevels = ((node.coded >> plane) & 1) === 1;
    const skip = hasLevels && this.residual.codeSkip(this.reader, scan, false);
    if (hasLevels) this.residual.codeLevels(this.reader, scan, levels, 0);
    const block = prediction.blockAt(node, plane);
    if (tracer) {
      tracer.enter(node, plane, mode, prediction.directionOf(mode, block));
      block.forgetLines();
    }
    prediction.predict(mode, plane === 0 ? node.lumaRegion.lineChoice : 0, block, samples);
    tracer?.leave();
    if (hasLevels) {
      this.transform.reconstruct(samples.address, this.levelsAddress, scan, skip);
      this.heap.wasm.copyBytes(this.levelsAddress, this.zeros, 2 * width * height);
    }
    prediction.store(block, samples);
    this.deblocking.mark(node, plane === 0);
  }

  charge(channel: Channel): void {
    this.tracer?.charge(channel);
  }

  private decodeSlice(slice: Slice): void {
    const { frame, reader, units } = this;
    if (slice.start !== units.length) throw new StreamError('a slice is missing or out of place');
    this.contexts.reset(this.setup.qp);
    frame.sliceStart = slice.start;
    reader.start(slice.data);
    do {
      if (units.length === frame.ctuCount) throw new StreamError('the slice data is damaged: it runs past the picture');
      frame.ctu = units.length;
      units.push(this.saoSyntax.code(reader, units, SAO_OFF, slice));
      this.tracer?.skip();
      for (const root of this.partitions.roots()) this.tree.code(reader, root, this);
    } while (!reader.terminate());
  }
}
