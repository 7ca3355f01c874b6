import type { CodedBlock } from '../codec/coded-block.js';
import type { BlockDecision } from '../codec/decision.js';
import type { LoopFilters } from '../codec/loop-filters.js';
import type { TreeSide } from '../codec/syntax/tree.js';
import type { Coder } from '../plugin/syntax.js';
import type { TransformChoice } from '../plugin/transform.js';
import type { Workspace } from './workspace.js';

/** The encoder's side of the walk through a tree that has been decided. */
export class TreeWriter implements TreeSide {
  constructor(
    readonly coder: Coder,
    private readonly workspace: Workspace,
    /** They are shown each block, if given. */
    private readonly filters?: LoopFilters,
  ) {}

  loadLevels(block: CodedBlock): TransformChoice | undefined {
    const { count, signalled } = block.node.blockIn(block.plane) as BlockDecision;
    this.workspace.fetchLevels(block);
    block.levels.count = count;
    return signalled;
  }

  codeLevels(block: CodedBlock): void {
    block.residual.code(this.coder, block, block.levels);
  }

  takeBlocks(blocks: readonly CodedBlock[]): void {
    for (let i = 0; i < blocks.length; i++) this.filters?.visit(blocks[i]);
  }

  charge(): void {}
}
