import type { Padder } from '../plugin/padder.js';
import type { ReferenceLines } from '../plugin/reference-lines.js';

/** What fills the unavailable samples of every block's and probe's lines. */
export class Padding {
  /** Set whenever the padder is called. */
  wasUsed = false;

  constructor(
    /** The tracer swaps it for a moment, to see what difference it makes. */
    public padder: Padder,
    readonly lines: ReferenceLines,
  ) {}
}
