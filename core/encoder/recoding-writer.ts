import type { CodedBlock } from '../codec/coded-block.js';
import { Contexts } from '../codec/entropy/contexts.js';
import type { LoopFilters } from '../codec/loop-filters.js';
import { Prediction } from '../codec/prediction.js';
import { Recoding } from '../codec/recoding.js';
import { TreeSyntax } from '../codec/syntax/tree.js';
import { TreeRecoding } from '../codec/tree-recoding.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import { inject, injectable } from '../plugin/tokens.js';
import { Counters } from './bit-counter.js';
import { TreeWriter } from './tree-writer.js';
import { Workspace } from './workspace.js';
import type { BinLog } from './writing/bin-log.js';

/** Writes the bins that a recoder gives one block. */
type Step = (log: BinLog, block: CodedBlock) => void;

class RecodingWriter extends TreeWriter {
  constructor(
    private readonly log: BinLog,
    private readonly owner: RecodingWriters,
    private readonly run: (step: Step, block: CodedBlock) => void,
    filters: LoopFilters | undefined,
  ) {
    const { recoding, contexts, tree, workspace } = owner;
    const { recoder } = recoding;
    super(recoder?.codeBin ? new TreeRecoding(recoder, log, contexts, tree, true) : log, workspace, filters);
  }

  override codeLevels(block: CodedBlock): void {
    const { recoding, counters, code } = this.owner;
    if (!recoding.takes(block)) return void block.residual.code(this.log, block, block.levels);
    // The search goes on pricing levels by the plugin's own contexts, so those must follow the picture.
    block.residual.code(counters.adapting, block, block.levels);
    counters.adapting.take();
    this.run(code, block);
  }

  override takeBlocks(blocks: readonly CodedBlock[]): void {
    const { recoding, complete } = this.owner;
    for (const block of blocks) if (recoding.completes(block)) this.run(complete, block);
    super.takeBlocks(blocks);
  }
}

/**
 * Makes the writers of a codec with a recoder. A tree may be logged in two drafts, but the recoder must see each block
 * once. So the first draft calls it, and the second copies those bins.
 */
@injectable()
export class RecodingWriters {
  private readonly samples: SampleBuffer;
  /** Where each step of the current tree starts and ends in the first draft's log. */
  private readonly spans: [log: BinLog, from: number, to: number][] = [];
  private copied = 0;

  constructor(
    @inject(Heap) heap: Heap,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(Recoding) readonly recoding: Recoding,
    @inject(Workspace) readonly workspace: Workspace,
    @inject(Counters) readonly counters: Counters,
    @inject(Contexts) readonly contexts: Contexts,
    @inject(TreeSyntax) readonly tree: TreeSyntax,
  ) {
    this.samples = heap.samples();
  }

  readonly code: Step = (log, block) => this.recoding.recoder?.code(log, block, block.levels);

  readonly complete: Step = (log, block) => {
    // The search may have left this block's lines as they were under a choice that it then dropped.
    this.prediction.blockAt(block.node, block.plane).expire();
    this.prediction.predictDecided(block, this.samples);
    this.recoding.complete(log, block, this.samples);
  };

  beginTree(): void {
    this.spans.length = this.copied = 0;
  }

  /** The writer of the first draft, which alone has `filters`, or of the second. */
  create(log: BinLog, filters: LoopFilters | undefined): TreeWriter {
    if (!this.recoding.recoder) return new TreeWriter(log, this.workspace, filters);
    const record = (step: Step, block: CodedBlock): void => {
      const from = log.length;
      step(log, block);
      this.spans.push([log, from, log.length]);
    };
    const copy = (): void => {
      const [first, from, to] = this.spans[this.copied++];
      first.replay(log, from, to);
    };
    return new RecodingWriter(log, this, filters ? record : copy, filters);
  }
}
