import type { CodedMode } from '../codec/modes.js';
import type { Node } from '../codec/node.js';
import type { CodecSetup } from '../codec/setup.js';
import { detailNamer, type ToolLog } from '../codec/tool-log.js';
import type { ToolUse, TracedBlock } from '../codec/trace.js';
import type { Channel, Direction } from '../plugin/block.js';
import { NO_SPLIT } from '../plugin/partitioner.js';
import type { CabacReader } from './cabac-reader.js';

/** What a decoder records: how much each tool was used, or that and every block. */
export type TraceLevel = 'usage' | 'blocks';

export interface Trace {
  readonly usage: Record<string, ToolUse>;
  readonly blocks?: TracedBlock[];
}

interface OpenBlock extends TracedBlock {
  bits: number;
  readonly transforms: [number, number, number, number][];
}

/** One channel's current region. */
class Account {
  region: Node | undefined = undefined;
  block: OpenBlock | undefined = undefined;
  tools: string[] = [];
  bits = 0;
  /** Bits read for a block that is still to come. */
  owed = 0;

  constructor(readonly channel: Channel) {}
}

/** Follows one picture's regions as they are decoded, with their bits and the plugins that shaped them. */
export class Tracer {
  private readonly usage = new Map<string, ToolUse>();
  private readonly blocks: OpenBlock[] | undefined;
  private readonly luma = new Account('luma');
  private readonly chroma = new Account('chroma');
  private readonly partitioner: string;
  private readonly detail: (name: string) => string;
  private charged = 0;

  constructor(
    private readonly reader: CabacReader,
    private readonly log: ToolLog,
    private readonly setup: CodecSetup,
    level: TraceLevel,
  ) {
    this.blocks = level === 'blocks' ? [] : undefined;
    this.partitioner = setup.codec.partitioner.use;
    this.detail = detailNamer(this.partitioner);
  }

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
    const region = plane === 0 ? node.lumaRegion : node.chromaRegion;
    const account = plane === 0 ? this.luma : this.chroma;
    if (account.region !== region) {
      this.close(account);
      this.open(account, region, mode, direction);
    }
    this.charge(account.channel);
    account.bits += account.owed;
    account.owed = 0;
    if (plane < 2) account.block?.transforms.push([node.x, node.y, node.width, node.height]);
    this.log.names = account.tools;
  }

  leave(): void {
    this.log.names = undefined;
  }

  finish(): Trace {
    this.close(this.luma);
    this.close(this.chroma);
    return { usage: Object.fromEntries(this.usage), blocks: this.blocks };
  }

  private open(account: Account, region: Node, mode: CodedMode, direction: Direction | undefined): void {
    const { channel } = account;
    const { x, y, width, height } = region;
    const tools = [mode.plugin, this.partitioner];
    let unit = region;
    while (unit.inTransformTree) unit = unit.parent as Node;
    if (unit.madeBy !== NO_SPLIT) tools.push(this.detail(unit.madeBy.name));
    if (channel === 'luma' && region.inheritance !== 'unit') tools.push(this.detail(region.inheritance));
    if (channel === 'luma' && region.split !== NO_SPLIT) tools.push(this.detail('inherited'));
    account.region = region;
    account.tools = tools;
    account.bits = 0;
    if (!this.blocks) return;
    account.block = {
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
    this.blocks.push(account.block);
  }

  private close({ region, block, tools, bits, channel }: Account): void {
    if (!region) return;
    if (block) block.bits = bits;
    const { width, height } = this.setup.format;
    const area =
      Math.max(0, Math.min(region.width, width - region.x)) * Math.max(0, Math.min(region.height, height - region.y));
    for (const tool of tools) {
      const use = this.usage.get(tool) ?? this.firstUse(tool);
      if (channel === 'luma') use.lumaArea += area;
      else use.chromaArea += area;
      use.bits += bits;
    }
  }

  private firstUse(tool: string): ToolUse {
    const use = { lumaArea: 0, chromaArea: 0, bits: 0 };
    this.usage.set(tool, use);
    return use;
  }
}
