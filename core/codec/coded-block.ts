import type { Channel, PlaneView } from '../plugin/block.js';
import type { Levels, Residual, ScanKind } from '../plugin/residual.js';
import type { TransformBlock, TransformChoice } from '../plugin/transform.js';
import { log2 } from './frame.js';
import type { CodedMode } from './modes.js';
import type { Node } from './node.js';
import type { Reconstruction } from './reconstruction.js';

const NOT_YET_KNOWN: TransformChoice = { name: 'unknown' };

export function shapeOf(plane: number, width: number, height: number): number {
  return (plane === 0 ? 0 : 64) + 8 * log2(width) + log2(height);
}

/** A transform block with its levels. `Reconstruction` makes them, and `place` must come before any other use. */
export class CodedBlock implements TransformBlock {
  plane = -1;
  channel: Channel = 'luma';
  x = 0;
  y = 0;
  width = 0;
  height = 0;
  shape = 0;
  node = undefined as unknown as Node;
  region = undefined as unknown as Node;
  mode = undefined as unknown as CodedMode;
  likelyAs = undefined as unknown as CodedMode;
  qp = 0;
  transform = NOT_YET_KNOWN;
  /** The transform, unless it is implied. */
  signalled: TransformChoice | undefined = undefined;
  /** A group of this block alone. */
  readonly alone: readonly CodedBlock[] = [this];
  private planeQp = 0;

  constructor(
    private readonly owner: Reconstruction,
    readonly planes: readonly PlaneView[],
    readonly levels: Levels,
    /** What codes the levels. */
    public residual: Residual,
  ) {}

  get count(): number {
    return this.levels.count;
  }

  get scan(): ScanKind {
    return this.residual.scanOf?.(this) ?? 'diagonal';
  }

  /** Becomes a node's block in one plane, without levels. */
  place(node: Node, plane: number, mode: CodedMode, likelyAs: CodedMode): void {
    if (node !== this.node || plane !== this.plane) this.locate(node, plane);
    this.mode = mode;
    this.likelyAs = likelyAs;
    this.qp = this.planeQp;
    this.levels.count = 0;
  }

  reaches(side: number): boolean {
    const { width, height } = this;
    if (this.count === 0 || Math.max(width, height) <= side) return false;
    const { values } = this.owner.coefficientsOf(this);
    for (let y = 0; y < height; y++) {
      for (let x = y < side ? side : 0; x < width; x++) if (values[y * width + x] !== 0) return true;
    }
    return false;
  }

  private locate(node: Node, plane: number): void {
    const shift = plane === 0 ? 0 : node.frame.chromaShift;
    if (plane !== this.plane) {
      this.plane = plane;
      this.channel = plane === 0 ? 'luma' : 'chroma';
      this.planeQp = this.owner.planeQps[plane];
    }
    this.x = node.x >> shift;
    this.y = node.y >> shift;
    this.width = node.width >> shift;
    this.height = node.height >> shift;
    this.shape = shapeOf(plane, this.width, this.height);
    this.node = node;
    this.region = plane === 0 ? node.lumaRegion : node.chromaRegion;
  }
}
