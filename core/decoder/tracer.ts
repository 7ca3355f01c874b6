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

/** Records one picture's blocks as they are decoded, with their bits and the plugins that shaped them. */
export class Tracer {
  readonly blocks: OpenBlock[] = [];
  private readonly open = new Map<Channel, { region: Node; block: OpenBlock }>();
  private readonly owed = { luma: 0, chroma: 0 };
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
    this.owed[channel] += bitsRead - this.charged;
    this.charged = bitsRead;
  }

  /** Call before predicting each transform block, after reading it: plugins then report into its region's record. */
  enter(node: Node, plane: number, mode: CodedMode, direction: Direction | undefined): void {
    const channel = plane === 0 ? 'luma' : 'chroma';
    const region = plane === 0 ? node.lumaRegion : node.chromaRegion;
    let open = this.open.get(channel);
    if (open?.region !== region) {
      open = { region, block: this.begin(region, channel, mode, direction) };
      this.open.set(channel, open);
    }
    this.charge(channel);
    open.block.bits += this.owed[channel];
    this.owed[channel] = 0;
    if (plane < 2) open.block.transforms.push([node.x, node.y, node.width, node.height]);
    this.log.names = open.block.tools;
  }

  leave(): void {
    this.log.names = undefined;
  }

  private begin(region: Node, channel: Channel, mode: CodedMode, direction: Direction | undefined): OpenBlock {
    const { x, y, width, height } = region;
    const tools = [mode.plugin, this.partitioner];
    let unit = region;
    while (unit.inTransformTree) unit = unit.parent as Node;
    if (unit.madeBy !== NO_SPLIT) tools.push(`${this.partitioner}:${unit.madeBy.name}`);
    if (channel === 'luma' && region.inheritance !== 'unit') tools.push(`${this.partitioner}:${region.inheritance}`);
    if (channel === 'luma' && region.split !== NO_SPLIT) tools.push(`${this.partitioner}:inherited`);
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
