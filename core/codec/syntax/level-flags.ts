import { type Base, MUST_HAVE_LEVELS } from '../../plugin/base.js';
import type { Coder } from '../../plugin/syntax.js';
import { inject, injectable } from '../../plugin/tokens.js';
import type { CodedMode } from '../modes.js';
import type { Node } from '../node.js';
import { TOOLS, type Tools } from '../setup.js';
import { ChromaModeSyntax } from './chroma-mode.js';

/** The flags that say which planes have levels (CBF), in the base's contexts. */
@injectable()
export class LevelFlags {
  private readonly base: Base;

  constructor(
    @inject(TOOLS) { base }: Tools,
    @inject(ChromaModeSyntax) private readonly chroma: ChromaModeSyntax,
  ) {
    this.base = base;
  }

  /** Returns the flag that a decoder would have, which differs from the node's only if that cannot be signalled. */
  codeLuma(coder: Coder, node: Node): number {
    const mode = node.lumaRegion.mode as CodedMode;
    if (mode.withoutResidual) return 0;
    const context = this.base.codedContext(node, 0, mode.ifFlagged);
    return context === MUST_HAVE_LEVELS ? 1 : coder.bin(context, node.coded & 1);
  }

  codeChroma(coder: Coder, node: Node): void {
    const { base } = this;
    const mode = this.chroma.flaggedMode(node.chromaRegion);
    if (mode?.withoutResidual) return;
    for (let plane = 1; plane <= 2; plane++) {
      if (!base.sendsChromaFlag(node, plane)) continue;
      node.coded |= coder.bin(base.codedContext(node, plane, mode), (node.coded >> plane) & 1) << plane;
    }
  }
}
