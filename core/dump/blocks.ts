// The arrays under `blocks/`: a row for each block that has a mode of its own.
import type { DependencyContainer } from 'tsyringe';
import { Frame } from '../codec/frame.js';
import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import { Prediction } from '../codec/prediction.js';
import type { TracedBlock } from '../codec/trace.js';
import { Workspace } from '../encoder/workspace.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import { LINE_COUNT } from '../kernels/line-buffer.js';
import { NO_SPLIT } from '../plugin/partitioner.js';
import { cut, type Numbering } from './arrays.js';
import { borderOf } from './border.js';
import type { Column, NpzWriter } from './npz.js';
import { PLANE_NAMES, type Selection } from './selection.js';

/** The nodes of a tree's transform blocks in one plane, in coding order. */
function leavesOf(node: Node, plane: number): Node[] {
  const isLeaf = node.inTransformTree && (plane === 0 ? node.hasLuma && node.split === NO_SPLIT : node.keepsChroma);
  if (isLeaf) return [node];
  return [...node.children, node.transformRoot ?? []].flat().flatMap((part) => leavesOf(part, plane));
}

function placeOf({ x, y }: Node | TracedBlock, channel: string): string {
  return `${channel} ${x},${y}`;
}

/** Writes the blocks of one picture. */
export class BlockRows {
  private readonly frame: Frame;
  private readonly prediction: Prediction;
  private readonly workspace: Workspace;
  private readonly predicted: SampleBuffer;
  /** The rows that still lack their bits, each with its region and its share of that. */
  private readonly unpaid: { column: Column; place: string; share: number }[] = [];

  constructor(
    services: DependencyContainer,
    private readonly npz: NpzWriter,
    private readonly selection: Selection,
    private readonly modes: Numbering,
    private readonly picture: number,
  ) {
    this.frame = services.resolve(Frame);
    this.prediction = services.resolve(Prediction);
    this.workspace = services.resolve(Workspace);
    this.predicted = services.resolve(Heap).samples();
  }

  get count(): number {
    return this.unpaid.length;
  }

  /** Call while the frame is still at the tree's coding tree unit. */
  addTree(root: Node): void {
    for (let plane = 0; plane < this.frame.planes.length; plane++) {
      if (!this.selection.hasPlane(plane)) continue;
      const regions = new Set(leavesOf(root, plane).map((leaf) => (plane === 0 ? leaf.lumaRegion : leaf.chromaRegion)));
      for (const region of regions) this.addPart(region, region, plane);
    }
  }

  /** Takes the bits from a decoder's trace of the picture. */
  addBits(blocks: readonly TracedBlock[]): void {
    const bits = new Map(blocks.map((block) => [placeOf(block, block.channel), block.bits]));
    for (const { column, place, share } of this.unpaid) column.add(share * (bits.get(place) as number));
  }

  /** A region that is too large to be predicted at once is given as its parts. */
  private addPart(node: Node, region: Node, plane: number): void {
    const { shift } = this.frame.planes[plane];
    const [width, height] = [node.width >> shift, node.height >> shift];
    if (Math.max(width, height) > this.frame.blockSize) {
      for (const part of node.children) this.addPart(part, region, plane);
    } else if (this.selection.keeps(this.picture, node, `${width}x${height}`)) {
      this.addRow(node, region, plane);
    }
  }

  private addRow(node: Node, region: Node, plane: number): void {
    const { npz } = this;
    const block = this.prediction.blockAt(node, plane);
    const { x, y, channel } = block;
    const { shift } = this.frame.planes[plane];
    const [width, height] = [node.width >> shift, node.height >> shift];
    const { above, left, aboveAvailable, leftAvailable } = borderOf(block);
    const leaves = leavesOf(node, plane);
    const mode = (plane === 0 ? region.mode : region.chromaMode) as CodedMode;
    const group = `blocks/${PLANE_NAMES[plane]}/${width}x${height}`;
    const numbers = {
      picture: this.picture,
      x,
      y,
      mode: this.modes.of(`${mode.plugin}:${mode.name}`),
      line_choice: plane === 0 ? region.lineChoice : 0,
      parts: leaves.length,
    };
    for (const [name, value] of Object.entries(numbers)) npz.column(`${group}/${name}`, 'int32').add(value);
    npz.column(`${group}/above`, 'uint16', LINE_COUNT, aboveAvailable.length).add(above);
    npz.column(`${group}/left`, 'uint16', leftAvailable.length, LINE_COUNT).add(left);
    npz.column(`${group}/above_available`, 'bool', aboveAvailable.length).add(aboveAvailable);
    npz.column(`${group}/left_available`, 'bool', leftAvailable.length).add(leftAvailable);
    npz.column(`${group}/source`, 'uint16', height, width).add(cut(this.workspace.source[plane], x, y, width, height));
    npz.column(`${group}/prediction`, 'uint16', height, width).add(this.predict(node, region, leaves, mode, plane));
    const share = (node.width * node.height) / (region.width * region.height);
    this.unpaid.push({ column: npz.column(`${group}/bits`, 'float32'), place: placeOf(region, channel), share });
  }

  /** A prediction depends on earlier samples alone, so it is the same now as when the block was coded. */
  private predict(node: Node, region: Node, leaves: readonly Node[], mode: CodedMode, plane: number): Uint16Array {
    const { prediction, predicted } = this;
    const { shift } = this.frame.planes[plane];
    const stride = node.width >> shift;
    const out = new Uint16Array(stride * (node.height >> shift));
    const [lineChoice, data] = plane === 0 ? [region.lineChoice, region.data] : [0, region.chromaData];
    for (const leaf of leaves) {
      prediction.predict(mode, lineChoice, data, prediction.blockAt(leaf, plane), predicted);
      const width = leaf.width >> shift;
      const start = ((leaf.y - node.y) >> shift) * stride + ((leaf.x - node.x) >> shift);
      for (let row = 0; row < leaf.height >> shift; row++) {
        out.set(predicted.samples.subarray(row * width, (row + 1) * width), start + row * stride);
      }
    }
    return out;
  }
}
