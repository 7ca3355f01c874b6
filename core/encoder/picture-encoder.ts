import { Contexts } from '../codec/entropy/contexts.js';
import { Frame } from '../codec/frame.js';
import { LoopFilters } from '../codec/loop-filters.js';
import type { Node } from '../codec/node.js';
import { Partitions } from '../codec/partitions.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import { Blindness } from '../codec/syntax/blindness.js';
import { TreeSyntax } from '../codec/syntax/tree.js';
import type { Address } from '../kernels/wasm.js';
import type { Picture } from '../picture/picture.js';
import type { FilterSearch } from '../plugin/loop-filter.js';
import type { PictureData, SliceData } from '../plugin/stream.js';
import { inject, injectable } from '../plugin/tokens.js';
import { Counters } from './bit-counter.js';
import { Lambdas } from './lambda.js';
import { RecodingWriters } from './recoding-writer.js';
import { UnitTreeSearch } from './search/unit-tree-search.js';
import type { TreeWriter } from './tree-writer.js';
import { Watch } from './watch.js';
import { Workspace } from './workspace.js';
import { BinLog } from './writing/bin-log.js';
import { CabacWriter } from './writing/cabac-writer.js';

/** A picture's bins in one order; see `Blindness`. */
interface Draft {
  readonly isBlind: boolean;
  readonly log: BinLog;
  readonly writer: TreeWriter;
  /** Where each coding tree unit's bins start in the log, and where the last one's end. */
  readonly starts: Uint32Array;
}

/** Searches and logs each coding tree unit, filters the picture, then writes its slices. */
@injectable()
export class PictureEncoder {
  private readonly drafts: readonly Draft[];
  private readonly contextsBefore: Address;

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Frame) private readonly frame: Frame,
    @inject(Contexts) private readonly contexts: Contexts,
    @inject(Partitions) private readonly partitions: Partitions,
    @inject(Blindness) private readonly blindness: Blindness,
    @inject(TreeSyntax) private readonly tree: TreeSyntax,
    @inject(LoopFilters) private readonly filters: LoopFilters,
    @inject(Workspace) private readonly workspace: Workspace,
    @inject(Counters) private readonly counters: Counters,
    @inject(Lambdas) private readonly lambdas: Lambdas,
    @inject(UnitTreeSearch) private readonly search: UnitTreeSearch,
    @inject(RecodingWriters) private readonly writers: RecodingWriters,
    @inject(Watch) private readonly watch: Watch,
  ) {
    // A recoder of the trees' bins learns from their order, so it can have only one.
    const sighted = writers.recoding.recoder?.codeBin ? [false] : [false, true];
    this.drafts = (blindness.mayNeedSight ? sighted : [true]).map((isBlind, index) => {
      const log = new BinLog(contexts);
      const writer = writers.create(log, index === 0 ? filters : undefined);
      return { isBlind, log, writer, starts: new Uint32Array(frame.ctuCount + 1) };
    });
    this.contextsBefore = contexts.createStore();
  }

  /** The reconstruction is at the coded size. */
  encode(picture: Picture, hasSliceEnds: boolean): PictureData & { reconstruction: Picture } {
    const { filters, workspace } = this;
    const { ctuCount } = this.frame;
    const length = this.setup.codec.ctusPerSlice || ctuCount;
    const mappers = filters.all.filter(({ filter }) => filter.mapSource);
    workspace.load(picture);
    for (const { filter } of mappers) filter.mapSource?.(workspace.source);
    filters.beginPicture();
    const draft = this.searchBlocks(length);
    if (mappers.length > 0) workspace.load(picture);
    this.filter();
    return {
      slices: Array.from({ length: Math.ceil(ctuCount / length) }, (_, i) =>
        this.writeSlice(draft, i * length, Math.min((i + 1) * length, ctuCount), hasSliceEnds),
      ),
      filters: Object.fromEntries(
        filters.all.flatMap(({ name, picture, isCarried }) => (isCarried ? [[name, picture]] : [])),
      ),
      areModesBlind: draft.isBlind,
      reconstruction: filters.takePicture(),
    };
  }

  /** Returns the blind draft if that lasts to the end, else the other. */
  private searchBlocks(sliceLength: number): Draft {
    const { frame, contexts } = this;
    const drafts = [...this.drafts];
    for (const { log } of drafts) log.length = 0;
    for (frame.ctu = 0; frame.ctu < frame.ctuCount; frame.ctu++) {
      frame.sliceStart = frame.ctu - (frame.ctu % sliceLength);
      if (this.filters.beginCtu().startsSlice) {
        contexts.reset();
        this.writers.recoding.recoder?.restart();
      }
      for (const root of this.partitions.roots()) {
        contexts.save(this.contextsBefore);
        this.blindness.isBlind = drafts[0].isBlind;
        this.search.searchTree(root);
        this.writers.beginTree();
        if (this.log(root, drafts[0])) drafts.length = 1;
        if (drafts.length > 1) this.log(root, drafts[1]);
        this.watch.watcher?.decided(root);
      }
      for (const { log, starts } of drafts) starts[frame.ctu + 1] = log.length;
    }
    return drafts[drafts.length - 1];
  }

  /** Returns whether the tree's modes needed sight. */
  private log(root: Node, { isBlind, writer }: Draft): boolean {
    const { blindness } = this;
    this.contexts.restore(this.contextsBefore);
    blindness.isBlind = isBlind;
    blindness.neededSight = false;
    if (!this.tree.code(root, writer)) throw new Error('a transform was chosen for blocks that cannot signal it');
    return blindness.neededSight;
  }

  private filter(): void {
    const { filters, contexts } = this;
    const search: FilterSearch = {
      planes: filters.planes,
      ctus: filters.ctus,
      copy: filters.copy,
      source: this.workspace.source,
      lambdas: this.lambdas.ofPlane,
      looking: this.counters.looking,
      adapting: this.counters.adapting,
      restart: () => contexts.reset(),
    };
    for (const active of filters.all) {
      this.watch.watcher?.filtering(active.name);
      contexts.reset();
      const { picture, ctus = [] } = active.filter.search?.(search) ?? {};
      search.looking.take();
      search.adapting.take();
      active.picture = picture;
      active.ctus = [...ctus];
      active.filter.apply(filters, active);
    }
  }

  private writeSlice({ log, starts }: Draft, start: number, end: number, hasSliceEnds: boolean): SliceData {
    const writer = new CabacWriter(this.contexts);
    this.contexts.reset();
    for (let ctu = start; ctu < end; ctu++) {
      for (const active of this.filters.all) active.code(writer, this.filters.ctus[ctu]);
      log.replay(writer, starts[ctu], starts[ctu + 1]);
      if (!hasSliceEnds || ctu === end - 1) writer.terminate(ctu === end - 1);
    }
    return { start, end, data: writer.finish() };
  }
}
