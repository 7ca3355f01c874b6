import type { CodedBlock } from '../codec/coded-block.js';
import { Contexts } from '../codec/entropy/contexts.js';
import { Frame } from '../codec/frame.js';
import { LoopFilters } from '../codec/loop-filters.js';
import type { Node } from '../codec/node.js';
import { Partitions } from '../codec/partitions.js';
import { Prediction } from '../codec/prediction.js';
import { Recoding } from '../codec/recoding.js';
import { Reconstruction } from '../codec/reconstruction.js';
import { Blindness } from '../codec/syntax/blindness.js';
import { TransformSyntax } from '../codec/syntax/transforms.js';
import { type TreeSide, TreeSyntax } from '../codec/syntax/tree.js';
import type { SyntaxElement } from '../codec/trace.js';
import { TreeRecoding } from '../codec/tree-recoding.js';
import { StreamError } from '../errors.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import type { Address } from '../kernels/wasm.js';
import type { Picture } from '../picture/picture.js';
import type { PictureData, SliceData } from '../plugin/stream.js';
import type { Coder } from '../plugin/syntax.js';
import { inject, injectable } from '../plugin/tokens.js';
import { CabacReader } from './cabac-reader.js';
import { type Trace, type TraceLevel, Tracer } from './tracer.js';

/** Reads a picture's slices, reconstructing each group of blocks as soon as it is read. */
@injectable()
export class PictureDecoder implements TreeSide {
  readonly coder: Coder;
  private readonly zeros: Address;
  /** For a luma block, or for Cb and Cr. */
  private readonly samples: readonly SampleBuffer[];
  private isTracing = false;

  constructor(
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(Blindness) private readonly blindness: Blindness,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Reconstruction) private readonly reconstruction: Reconstruction,
    @inject(Recoding) private readonly recoding: Recoding,
    @inject(LoopFilters) private readonly filters: LoopFilters,
    @inject(CabacReader) private readonly reader: CabacReader,
    @inject(Tracer) private readonly tracer: Tracer,
  ) {
    const { recoder } = recoding;
    this.coder = recoder?.codeBin ? new TreeRecoding(recoder, reader, contexts, tree, false) : reader;
    this.zeros = heap.samples().address;
    this.samples = [heap.samples(), heap.samples()];
  }

  /** The picture is at the coded size. */
  decode(data: PictureData, trace: TraceLevel | undefined): { picture: Picture } & Partial<Trace> {
    const { filters, tracer } = this;
    this.isTracing = trace !== undefined;
    this.blindness.isBlind = data.areModesBlind;
    if (trace) tracer.begin(trace);
    filters.beginPicture(data.filters);
    for (const slice of data.slices) this.decodeSlice(slice);
    if (filters.ctus.length < this.frame.ctuCount) throw new StreamError('its last slice is missing');
    for (const active of filters.all) {
      const before = trace && filters.takePicture();
      active.filter.apply(filters, active);
      if (before) tracer.noteFilter(active.name, before);
    }
    return { picture: filters.takePicture(), ...(trace && tracer.finish()) };
  }

  loadLevels({ levels, width, height }: CodedBlock): undefined {
    this.heap.wasm.copyBytes(levels.address, this.zeros, 2 * width * height);
  }

  codeLevels(block: CodedBlock): void {
    const { recoding, reader: coder } = this;
    if (recoding.takes(block)) recoding.recoder?.code(coder, block, block.levels);
    else block.residual.code(coder, block, block.levels);
  }

  takeBlocks(blocks: readonly CodedBlock[]): void {
    for (let i = 0; i < blocks.length; i++) {
      if (blocks[i].plane === 0) this.reconstruct(blocks[i], this.samples[0]);
      else if (blocks[i].plane === 1) this.reconstructChroma(blocks[i], blocks[i + 1]);
      this.filters.visit(blocks[i]);
    }
  }

  charge(element: SyntaxElement, node: Node): void {
    if (this.isTracing) this.tracer.charge(element, node);
  }

  private reconstruct(block: CodedBlock, samples: SampleBuffer): void {
    this.predict(block, samples);
    if (block.count > 0) this.reconstruction.addResidual(samples, block);
    this.prediction.store(block, samples);
  }

  private reconstructChroma(cb: CodedBlock, cr: CodedBlock): void {
    const { samples, prediction } = this;
    const joint = cb.node.chromaMap;
    const implied = cb.count + cr.count > 0 ? this.transforms.impliedMap(cb) : undefined;
    if (!joint && !implied) {
      this.reconstruct(cb, samples[0]);
      this.reconstruct(cr, samples[1]);
      return;
    }
    this.predict(cb, samples[0]);
    this.predict(cr, samples[1]);
    this.reconstruction.addMapped(samples, cb, cr, joint, implied);
    prediction.store(cb, samples[0]);
    prediction.store(cr, samples[1]);
  }

  /** A recoder may need the prediction to complete the levels. */
  private predict(block: CodedBlock, out: SampleBuffer): void {
    if (this.isTracing) this.tracer.predict(block, out);
    else this.prediction.predictDecided(block, out);
    if (!this.recoding.completes(block)) return;
    this.recoding.complete(this.reader, block, out);
    this.charge(block.plane === 0 ? 'luma levels' : 'chroma levels', block.node);
  }

  private decodeSlice({ start, end, data }: SliceData): void {
    const { frame, reader: coder, filters } = this;
    if (start !== filters.ctus.length) throw new StreamError('a slice is missing or out of place');
    this.contexts.reset();
    this.recoding.recoder?.restart();
    frame.sliceStart = start;
    coder.start(data);
    for (let hasEnded = false; !hasEnded; ) {
      if (filters.ctus.length === frame.ctuCount)
        throw new StreamError('the slice data is damaged: it runs past the picture');
      frame.ctu = filters.ctus.length;
      this.decodeCtu();
      if (end !== undefined && frame.ctu + 1 < end) continue;
      hasEnded = coder.terminate();
      if (!hasEnded && end !== undefined)
        throw new StreamError('the slice data is damaged: it does not end where it says');
    }
  }

  private decodeCtu(): void {
    const { tracer, isTracing } = this;
    const ctu = this.filters.beginCtu();
    if (isTracing) tracer.skip();
    for (const active of this.filters.all) {
      active.code(this.reader, ctu);
      if (isTracing) tracer.chargeFilter(active.name);
    }
    for (const root of this.partitions.roots()) this.tree.code(root, this);
    if (isTracing) tracer.closeRegions();
  }
}
