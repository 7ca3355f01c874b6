import { ALL_BLOCKS, type Breakdown, BreakdownSum, inBitSteps, NO_BLOCK } from '../codec/breakdown.js';
import type { CodedBlock } from '../codec/coded-block.js';
import { Frame } from '../codec/frame.js';
import type { Node } from '../codec/node.js';
import { Prediction } from '../codec/prediction.js';
import { type CodecSetup, SETUP } from '../codec/setup.js';
import type { SyntaxElement, ToolUse, TracedBlock } from '../codec/trace.js';
import type { SampleBuffer } from '../kernels/heap.js';
import type { Picture } from '../picture/picture.js';
import type { Channel } from '../plugin/block.js';
import { inject, injectable } from '../plugin/tokens.js';
import { BlockTools } from './block-tools.js';
import { CabacReader } from './cabac-reader.js';
import { changedArea, visibleArea } from './filter-changes.js';
import { type OpenBlock, RegionAccount } from './region-account.js';

/** What a decoder records: how much each tool was used, or that and every block. */
export type TraceLevel = 'usage' | 'blocks';

export interface Trace {
  readonly usage: Record<string, ToolUse>;
  readonly breakdown: Breakdown;
  readonly blocks?: TracedBlock[];
}

function asJson(data: unknown): string {
  try {
    return JSON.stringify(data, (_, value) => (ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value));
  } catch {
    return '"(not JSON)"';
  }
}

/** Follows a picture's regions as they are decoded, with their bits and the plugins that shaped them. */
@injectable()
export class Tracer {
  private usage = new Map<string, ToolUse>();
  private breakdown = new BreakdownSum();
  private blocks: OpenBlock[] | undefined;
  /** The regions of the current coding tree unit, and the bits read for a region that is still to come. */
  private readonly accounts = { luma: new Map<Node, RegionAccount>(), chroma: new Map<Node, RegionAccount>() };
  private readonly owed = { luma: 0, chroma: 0 };
  private charged = 0;
  /** The tools of every block, whose use by size is that of `ALL_BLOCKS`. */
  private readonly everywhere: readonly string[];

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(Frame) private readonly frame: Frame,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(BlockTools) private readonly tools: BlockTools,
    @inject(CabacReader) private readonly reader: CabacReader,
  ) {
    this.everywhere = [setup.codec.partitioner.use, tools.label('entropy', setup.codec.entropy.use)];
  }

  begin(level: TraceLevel): void {
    this.usage = new Map();
    this.breakdown = new BreakdownSum();
    this.blocks = level === 'blocks' ? [] : undefined;
  }

  /** The breakdown lacks the headers. */
  finish(): Trace {
    return { usage: Object.fromEntries(this.usage), breakdown: this.breakdown.total(), blocks: this.blocks };
  }

  /** Leaves the bits read so far to no element. */
  skip(): void {
    this.charged = inBitSteps(this.reader.bitsRead);
  }

  chargeFilter(plugin: string): void {
    const name = this.tools.label('loop-filter', plugin);
    const bits = this.take(`filter ${name}`);
    if (bits > 0) this.credit(name, NO_BLOCK, 'luma', 0, bits);
  }

  charge(element: SyntaxElement, node: Node): void {
    const channel = element.startsWith('chroma') || !node.hasLuma ? 'chroma' : 'luma';
    this.owed[channel] += this.take(element);
    // Such bins may come before there is a region to bear them.
    if (element === 'splits' || (element === 'chroma flags' && !node.keepsChroma)) return;
    this.accountOf(node, channel).bits += this.owed[channel];
    this.owed[channel] = 0;
  }

  /** Predicts a block, and notes the plugins that act on it. */
  predict(block: CodedBlock, out: SampleBuffer): void {
    const { node } = block;
    const account = this.accountOf(node, block.channel);
    account.credit(node, visibleArea(node, this.setup.format), this.tools.predict(block, out));
    if (!this.blocks || block.plane === 2) return;
    if (!account.block) {
      account.block = this.describe(block, account.region);
      this.blocks.push(account.block);
    }
    account.block.transforms.push([node.x, node.y, node.width, node.height]);
  }

  /** Call at the end of each coding tree unit. A tool that shaped a part of a region gets that part of its bits. */
  closeRegions(): void {
    for (const accounts of Object.values(this.accounts)) {
      for (const { region, channel, bits, areas, block } of accounts.values()) {
        if (block) Object.assign(block, { bits, tools: [...areas.keys()] });
        const whole = visibleArea(region, this.setup.format);
        const size = `${region.width}x${region.height}`;
        this.breakdown.addUse(ALL_BLOCKS, size, channel === 'luma' ? [whole, 0, bits] : [0, whole, bits]);
        for (const [tool, area] of areas) {
          this.credit(tool, size, channel, area, whole > 0 ? inBitSteps((bits * area) / whole) : bits);
        }
      }
      accounts.clear();
    }
  }

  /** A filter's area is that of the visible samples that it changed. */
  noteFilter(plugin: string, before: Picture): void {
    const { format } = this.setup;
    const name = this.tools.label('loop-filter', plugin);
    for (const channel of ['luma', 'chroma'] as const) {
      const whole = { x: 0, y: 0, width: format.width, height: format.height, channel };
      const area = changedArea(whole, before, this.frame, format);
      if (area > 0) this.credit(name, NO_BLOCK, channel, area, 0);
    }
    for (const block of this.blocks ?? []) {
      const area = changedArea(block, before, this.frame, format);
      if (area > 0) block.filtered = { ...block.filtered, [name]: area };
    }
  }

  private describe({ node, plane, mode, channel }: CodedBlock, region: Node): OpenBlock {
    const { x, y, width, height } = region;
    const direction = this.prediction.directionOf(mode, this.prediction.blockAt(node, plane));
    const data = channel === 'luma' ? region.data : region.chromaData;
    return {
      ...{ x, y, width, height, channel, predictor: mode.plugin, mode: mode.name },
      ...(mode.hasData && data !== undefined && { data: asJson(data) }),
      direction: direction && [direction.dx, direction.dy],
      tools: [],
      bits: 0,
      transforms: [],
    };
  }

  private credit(tool: string, size: string, channel: Channel, area: number, bits: number): void {
    const use = this.usage.get(tool) ?? { lumaArea: 0, chromaArea: 0, bits: 0 };
    this.usage.set(tool, use);
    use[channel === 'luma' ? 'lumaArea' : 'chromaArea'] += area;
    use.bits += bits;
    if (tool.includes(':') || this.everywhere.includes(tool)) return;
    this.breakdown.addUse(tool, size, channel === 'luma' ? [area, 0, bits] : [0, area, bits]);
  }

  private take(element: string): number {
    const bits = inBitSteps(this.reader.bitsRead) - this.charged;
    this.charged += bits;
    this.breakdown.addBits(element, bits);
    return bits;
  }

  private accountOf(node: Node, channel: Channel): RegionAccount {
    const region = channel === 'luma' ? node.lumaRegion : node.chromaRegion;
    const account = this.accounts[channel].get(region) ?? new RegionAccount(region, channel);
    this.accounts[channel].set(region, account);
    return account;
  }
}
