import { Contexts } from '../codec/entropy/contexts.js';
import { DeblockingFilter } from '../codec/filters/deblocking.js';
import { SAO_OFF, type SaoCtu, SaoFilter, SaoType } from '../codec/filters/sao.js';
import { Frame } from '../codec/frame.js';
import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import { Partitions } from '../codec/partitions.js';
import type { Scan } from '../codec/scans.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import { ResidualSyntax } from '../codec/syntax/residual.js';
import { SaoSyntax } from '../codec/syntax/sao.js';
import { type BlockSink, TreeSyntax } from '../codec/syntax/tree.js';
import { Heap, MAX_BLOCK_SIZE } from '../kernels/heap.js';
import type { Picture } from '../picture/picture.js';
import { inject, injectable } from '../plugin/tokens.js';
import { SaoSearch } from './sao-search.js';
import { TreeSearch } from './search/tree-search.js';
import { LEVEL_STRIDE, Workspace } from './workspace.js';
import { BinLog } from './writing/bin-log.js';
import { CabacWriter } from './writing/cabac-writer.js';
import { sliceHeader } from './writing/headers.js';

/** Searches and logs each coding tree unit, filters the picture, then writes its slices. */
@injectable()
export class PictureEncoder implements BlockSink {
  private readonly log: BinLog;
  private readonly levels: Int16Array;
  /** Where each unit's bins start in the log, and where the last one's end. */
  private readonly logStarts: Uint32Array;

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(ResidualSyntax) private readonly residual: ResidualSyntax,
    @inject(SaoSyntax) private readonly saoSyntax: SaoSyntax,
    @inject(DeblockingFilter) private readonly deblocking: DeblockingFilter,
    @inject(SaoFilter) private readonly sao: SaoFilter,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(TreeSearch) private readonly search: TreeSearch,
    @inject(SaoSearch) private readonly saoSearch: SaoSearch,
  ) {
    this.log = new BinLog(contexts.states);
    this.levels = new Int16Array(heap.buffer, heap.samples().address, MAX_BLOCK_SIZE * MAX_BLOCK_SIZE);
    this.logStarts = new Uint32Array(frame.ctuCount + 1);
  }

  /** Returns each slice's payload, and the reconstruction at the coded size. */
  encode(picture: Picture): { slices: Uint8Array[]; reconstruction: Picture } {
    const { codec } = this.setup;
    const { ctuCount } = this.frame;
    const length = codec.ctusPerSlice || ctuCount;
    const slices = Array.from({ length: Math.ceil(ctuCount / length) }, (_, i) => ({
      start: i * length,
      end: Math.min((i + 1) * length, ctuCount),
    }));
    this.log.length = 0;
    for (const { start, end } of slices) this.searchSlice(picture, start, end);
    if (codec.deblocking) this.deblocking.apply();
    const units: SaoCtu[] = [];
    if (codec.sao) for (const { start, end } of slices) this.saoSearch.searchSlice(picture, start, end, units);
    return {
      slices: slices.map(({ start, end }) => this.writeSlice(start, end, units)),
      reconstruction: this.sao.apply(units),
    };
  }

  codeBlock(node: Node, plane: number, _mode: CodedMode, scan: Scan): void {
    const { levels } = this;
    const { width, height } = scan;
    this.deblocking.mark(node, plane === 0);
    if (((node.coded >> plane) & 1) === 0) return;
    this.heap.wasm.copyBlock(
      levels.byteOffset,
      width,
      this.workspace.levelsAt(node, plane),
      LEVEL_STRIDE,
      width,
      height,
    );
    let last = width * height - 1;
    while (levels[last] === 0) last--;
    this.residual.codeSkip(this.log, scan, ((node.skipped >> plane) & 1) === 1);
    this.residual.codeLevels(this.log, scan, levels, last);
  }

  charge(): void {}

  private searchSlice(picture: Picture, start: number, end: number): void {
    const { frame, contexts } = this;
    contexts.reset(this.setup.qp);
    frame.sliceStart = start;
    for (frame.ctu = start; frame.ctu < end; frame.ctu++) {
      this.workspace.load(picture);
      for (const root of this.partitions.roots()) {
        const before = contexts.states.slice(0, contexts.count);
        this.search.searchTree(root);
        contexts.states.set(before);
        this.tree.code(this.log, root, this);
      }
      this.logStarts[frame.ctu + 1] = this.log.length;
    }
  }

  private writeSlice(start: number, end: number, units: readonly SaoCtu[]): Uint8Array {
    const { frame } = this;
    const uses = (plane: number): boolean => units.slice(start, end).some((unit) => unit[plane].type !== SaoType.off);
    const switches = { saoLuma: uses(0), saoChroma: uses(1) };
    const writer = new CabacWriter(this.contexts.states);
    this.contexts.reset(this.setup.qp);
    frame.sliceStart = start;
    for (frame.ctu = start; frame.ctu < end; frame.ctu++) {
      this.saoSyntax.code(writer, units, units[frame.ctu] ?? SAO_OFF, switches);
      this.log.replay(writer, this.logStarts[frame.ctu], this.logStarts[frame.ctu + 1]);
      writer.terminate(frame.ctu === end - 1);
    }
    return Buffer.concat([sliceHeader(this.setup, frame, switches), writer.finish()]);
  }
}
