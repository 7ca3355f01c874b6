import type { CodedBlock } from '../codec/coded-block.js';
import { Frame } from '../codec/frame.js';
import type { Node } from '../codec/node.js';
import { Padding } from '../codec/padding.js';
import { Prediction } from '../codec/prediction.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from '../codec/setup.js';
import { TransformSyntax } from '../codec/syntax/transforms.js';
import { ToolLog } from '../codec/tool-log.js';
import type { SyntaxElement, ToolUse, TracedBlock } from '../codec/trace.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import { type Picture, planeSizes } from '../picture/picture.js';
import type { Channel } from '../plugin/block.js';
import { NO_SPLIT } from '../plugin/partitioner.js';
import { inject, injectable } from '../plugin/tokens.js';
import { CabacReader } from './cabac-reader.js';
import { type OpenBlock, RegionAccount } from './region-account.js';

/** What a decoder records: how much each tool was used, or that and every block. */
export type TraceLevel = 'usage' | 'blocks';

export interface Trace {
  readonly usage: Record<string, ToolUse>;
  /** The slices' bits by `SyntaxElement`, and by loop filter. */
  readonly elementBits: Record<string, number>;
  readonly blocks?: TracedBlock[];
}

/** Follows a picture's regions as they are decoded, with their bits and the plugins that shaped them. */
@injectable()
export class Tracer {
  private usage = new Map<string, ToolUse>();
  private elementBits = new Map<string, number>();
  private blocks: OpenBlock[] | undefined;
  /** The regions of the current coding tree unit, and the bits read for a region that is still to come. */
  private readonly accounts = { luma: new Map<Node, RegionAccount>(), chroma: new Map<Node, RegionAccount>() };
  private readonly owed = { luma: 0, chroma: 0 };
  private charged = 0;
  private readonly otherPrediction: SampleBuffer;

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(TOOLS) private readonly tools: Tools,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
    @inject(ToolLog) private readonly log: ToolLog,
    @inject(Padding) private readonly padding: Padding,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
    @inject(CabacReader) private readonly reader: CabacReader,
  ) {
    this.otherPrediction = heap.samples();
  }

  begin(level: TraceLevel): void {
    this.usage = new Map();
    this.elementBits = new Map();
    this.blocks = level === 'blocks' ? [] : undefined;
  }

  finish(): Trace {
    return {
      usage: Object.fromEntries(this.usage),
      elementBits: Object.fromEntries(this.elementBits),
      blocks: this.blocks,
    };
  }

  /** Leaves the bits read so far to no element. */
  skip(): void {
    this.charged = this.reader.bitsRead;
  }

  chargeFilter(name: string): void {
    const bits = this.take(name);
    if (bits > 0) this.useOf(name).bits += bits;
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
    const { log, padding, prediction } = this;
    const { node, mode, channel } = block;
    const account = this.accountOf(node, channel);
    const names = this.toolsOf(block);
    // Lines that the syntax asked for are padded again, so that the plugins are seen at work.
    prediction.blockAt(node, block.plane).expire();
    padding.wasUsed = false;
    log.names = names;
    prediction.predictDecided(block, out);
    log.names = undefined;
    if (padding.wasUsed && this.dependsOnPadder(block, out)) names.push(this.setup.codec.padder.use);
    account.credit(node, this.visibleArea(node), names);
    if (!this.blocks || block.plane === 2) return;
    if (!account.block) {
      const { x, y, width, height } = account.region;
      const direction = prediction.directionOf(mode, prediction.blockAt(node, block.plane));
      const data = channel === 'luma' ? account.region.data : account.region.chromaData;
      account.block = {
        ...{ x, y, width, height, channel, predictor: mode.plugin, mode: mode.name },
        ...(data === undefined
          ? {}
          : {
              data: JSON.stringify(data, (_, value) =>
                ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value,
              ),
            }),
        direction: direction && [direction.dx, direction.dy],
        tools: [],
        bits: 0,
        transforms: [],
      };
      this.blocks.push(account.block);
    }
    account.block.transforms.push([node.x, node.y, node.width, node.height]);
  }

  /** Call at the end of each coding tree unit. A tool that shaped a part of a region gets that part of its bits. */
  closeRegions(): void {
    for (const accounts of Object.values(this.accounts)) {
      for (const { region, channel, bits, areas, block } of accounts.values()) {
        if (block) Object.assign(block, { bits, tools: [...areas.keys()] });
        const whole = this.visibleArea(region);
        for (const [tool, area] of areas) {
          const use = this.useOf(tool);
          use[channel === 'luma' ? 'lumaArea' : 'chromaArea'] += area;
          use.bits += whole > 0 ? (bits * area) / whole : bits;
        }
      }
      accounts.clear();
    }
  }

  /** A filter's area is that of the visible samples that it changed. */
  noteFilter(name: string, before: Picture): void {
    const { format } = this.setup;
    const shares = planeSizes(format).map(({ width, height }, index) => {
      const { samples, origin, stride } = this.frame.planes[index];
      const old = before.planes[index];
      let changed = 0;
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++)
          if (samples[origin + y * stride + x] !== old.samples[y * old.width + x]) changed++;
      }
      return changed / (width * height);
    });
    if (shares.every((share) => share === 0)) return;
    const [luma, cb = 0, cr = 0] = shares.map((share) => share * format.width * format.height);
    this.useOf(name).lumaArea += Math.round(luma);
    this.useOf(name).chromaArea += Math.round((cb + cr) / 2);
  }

  /** The plugins that shape a block whatever they report. */
  private toolsOf(block: CodedBlock): string[] {
    const { node, region, mode } = block;
    const { codec } = this.setup;
    const { log } = this;
    const partitioner = codec.partitioner.use;
    const names = [mode.plugin, partitioner, codec.entropy.use];
    const { madeBy } = node.unit;
    if (madeBy !== NO_SPLIT) names.push(log.detailed(partitioner, madeBy.name));
    if (block.plane === 0 && region.inheritance !== 'unit') names.push(log.detailed(partitioner, region.inheritance));
    if (block.plane === 0 && region.split !== NO_SPLIT) names.push(log.detailed(partitioner, 'inherited'));
    for (let part = node; part.depth > 0; part = part.parent as Node) {
      names.push(log.detailed(partitioner, `${part.isStrip ? 'strips' : 'transform'}-${part.madeBy.name}`));
    }
    if (mode.listed) names.push(codec.modeCoding.use);
    if (block.count === 0) return names;
    if (block.residual === this.tools.residual) names.push(codec.residual.use);
    for (const [plugin, detail] of this.transforms.origins(block)) names.push(plugin, log.detailed(plugin, detail));
    return names;
  }

  /** Whether the base's own padder would have given another prediction. */
  private dependsOnPadder(block: CodedBlock, predicted: SampleBuffer): boolean {
    const { padding, prediction, tools, otherPrediction } = this;
    if (tools.padder === tools.basePadder) return false;
    padding.padder = tools.basePadder;
    prediction.blockAt(block.node, block.plane).expire();
    prediction.predictDecided(block, otherPrediction);
    padding.padder = tools.padder;
    prediction.blockAt(block.node, block.plane).expire();
    return this.heap.wasm.ssd(predicted.address, otherPrediction.address, block.width * block.height) !== 0;
  }

  private take(element: string): number {
    const bits = this.reader.bitsRead - this.charged;
    this.charged += bits;
    if (bits > 0) this.elementBits.set(element, (this.elementBits.get(element) ?? 0) + bits);
    return bits;
  }

  private accountOf(node: Node, channel: Channel): RegionAccount {
    const region = channel === 'luma' ? node.lumaRegion : node.chromaRegion;
    const account = this.accounts[channel].get(region) ?? new RegionAccount(region, channel);
    this.accounts[channel].set(region, account);
    return account;
  }

  private visibleArea({ x, y, width, height }: Node): number {
    const { format } = this.setup;
    return Math.max(0, Math.min(width, format.width - x)) * Math.max(0, Math.min(height, format.height - y));
  }

  private useOf(tool: string): ToolUse {
    const use = this.usage.get(tool) ?? { lumaArea: 0, chromaArea: 0, bits: 0 };
    this.usage.set(tool, use);
    return use;
  }
}
