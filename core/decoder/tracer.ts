import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import type { ToolLog } from '../codec/tool-log.js';
import type { TracedBlock } from '../codec/trace.js';
import type { Channel, Direction } from '../plugin/block.js';
import { NO_SPLIT } from '../plugin/partitioner.js';
import type { CabacReader } from './cabac-reader.js';

interface OpenBlock extends TracedBlock {
  bits: number;
  readonly tools: string[];
  readonly transforms: [number, number, number, number][];
}

/** One channel's current region and its record, and the bits read for a block that is still to come. */
class Account {
  region: Node | undefined = undefined;
  block: OpenBlock | undefined = undefined;
  owed = 0;
}

/** Records one picture's blocks as they are decoded, with their bits and the plugins that shaped them. */
export class Tracer {
  readonly blocks: OpenBlock[] = [];
  private readonly luma = new Account();
  private readonly chroma = new Account();
  private readonly details = new Map<string, string>();
  private charged = 0;

  constructor(
    private readonly reader: CabacReader,
    private readonly log: ToolLog,
    private readonly partitioner: string,
  ) {}

  /** Leaves the bits read so far to no block. */
  skip(): void {
    this.charged = this.reader.bitsRead;
  }

  charge(channel: Channel): void {
    const { bitsRead } = this.reader;
    (channel === 'luma' ? this.luma : this.chroma).owed += bitsRead - this.charged;
    this.charged = bitsRead;
  }

  /** Call before predicting each transform block, after reading it: plugins then report into its region's record. */
  enter(node: Node, plane: number, mode: CodedMode, direction: Direction | undefined): void {
    const channel = plane === 0 ? 'luma' : 'chroma';
    const region = plane === 0 ? node.lumaRegion : node.chromaRegion;
    const account = plane === 0 ? this.luma : this.chroma;
    if (account.block === undefined || account.region !== region) {
      account.region = region;
      account.block = this.begin(region, channel, mode, direction);
    }
    const { block } = account;
    this.charge(channel);
    block.bits += account.owed;
    account.owed = 0;
    if (plane < 2) block.transforms.push([node.x, node.y, node.width, node.height]);
    this.log.names = block.tools;
  }

  leave(): void {
    this.log.names = undefined;
  }

  private detail(name: string): string {
    if (!this.details.has(name)) this.details.set(name, `${this.partitioner}:${name}`);
    return this.details.get(name) as string;
  }

  private begin(region: Node, channel: Channel, mode: CodedMode, direction: Direction | undefined): OpenBlock {
    const { x, y, width, height } = region;
    const tools = [mode.plugin, this.partitioner];
    let unit = region;
    while (unit.inTransformTree) unit = unit.parent as Node;
    if (unit.madeBy !== NO_SPLIT) tools.push(this.detail(unit.madeBy.name));
    if (channel === 'luma' && region.inheritance !== 'unit') tools.push(this.detail(region.inheritance));
    if (channel === 'luma' && region.split !== NO_SPLIT) tools.push(this.detail('inherited'));
    const block: OpenBlock = {
      x,
      y,
      width,
      height,
      channel,
      predictor: mode.plugin,
      mode: mode.info.name,
      direction: direction && [direction.dx, direction.dy],
      tools,
      bits: 0,
      transforms: [],
    };
    this.blocks.push(block);
    return block;
  }
}
