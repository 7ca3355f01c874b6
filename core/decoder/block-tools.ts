import type { CodedBlock } from '../codec/coded-block.js';
import type { Node } from '../codec/node.js';
import { Padding } from '../codec/padding.js';
import { Prediction } from '../codec/prediction.js';
import { type CodecSetup, SETUP, TOOLS, type Tools } from '../codec/setup.js';
import { TransformSyntax } from '../codec/syntax/transforms.js';
import { ToolLog } from '../codec/tool-log.js';
import { Heap, type SampleBuffer } from '../kernels/heap.js';
import type { PluginKind } from '../plugin/kinds.js';
import { NO_SPLIT } from '../plugin/partitioner.js';
import { inject, injectable } from '../plugin/tokens.js';

/** Finds out which plugins shape a block. */
@injectable()
export class BlockTools {
  private readonly otherPrediction: SampleBuffer;
  /** The built-in plugins whose name an outside plugin of another kind bears too. */
  private readonly namesakes: Tools['plugins'];

  constructor(
    @inject(SETUP) private readonly setup: CodecSetup,
    @inject(TOOLS) private readonly tools: Tools,
    @inject(Heap) heap: Heap,
    @inject(ToolLog) private readonly log: ToolLog,
    @inject(Padding) private readonly padding: Padding,
    @inject(Prediction) private readonly prediction: Prediction,
    @inject(TransformSyntax) private readonly transforms: TransformSyntax,
  ) {
    this.otherPrediction = heap.samples();
    const { plugins } = tools;
    this.namesakes = plugins.filter(
      ({ name, builtIn }) => builtIn && plugins.some((other) => other.name === name && !other.builtIn),
    );
  }

  /** What a plugin is called among the tools. */
  label(kind: PluginKind, name: string): string {
    return this.namesakes.some((one) => one.kind === kind && one.name === name) ? `${name} (built in)` : name;
  }

  /** Predicts a block, and gives the tools that act on it. */
  predict(block: CodedBlock, out: SampleBuffer): string[] {
    const { log, padding, prediction } = this;
    const { padder, referenceLines } = this.setup.codec;
    const names = [...this.shapersOf(block), ...this.codersOf(block)];
    // Lines that the syntax asked for are padded again, so that the plugins are seen at work.
    prediction.blockAt(block.node, block.plane).expire();
    padding.wasUsed = false;
    log.names = names;
    prediction.predictDecided(block, out);
    log.names = undefined;
    if (padding.wasUsed && this.dependsOnPadder(block, out)) names.push(padder.use);
    if (!names.includes(referenceLines.use) && this.dependsOnLines(block, out)) names.push(referenceLines.use);
    return names;
  }

  /** The predictor, and the partitioner with each thing that it did. */
  private shapersOf({ node, plane, region, mode }: CodedBlock): string[] {
    const { log } = this;
    const partitioner = this.setup.codec.partitioner.use;
    const names = [mode.plugin, partitioner];
    const { madeBy } = node.unit;
    if (madeBy !== NO_SPLIT) names.push(log.detailed(partitioner, madeBy.name));
    if (plane === 0 && region.inheritance !== 'unit') names.push(log.detailed(partitioner, region.inheritance));
    if (plane === 0 && region.split !== NO_SPLIT) names.push(log.detailed(partitioner, 'inherited'));
    for (let part = node; part.depth > 0; part = part.parent as Node) {
      names.push(log.detailed(partitioner, `${part.isStrip ? 'strips' : 'transform'}-${part.madeBy.name}`));
    }
    return names;
  }

  /** The plugins that code the block's mode and its residual. */
  private codersOf(block: CodedBlock): string[] {
    const { entropy, modeCoding, residual } = this.setup.codec;
    const names = [this.label('entropy', entropy.use)];
    if (block.mode.listed) names.push(this.label('mode-coding', modeCoding.use));
    if (block.count === 0) return names;
    if (block.residual === this.tools.residual) names.push(this.label('residual', residual.use));
    for (const [plugin, detail] of this.transforms.origins(block)) {
      const name = this.label('transform', plugin);
      names.push(name, this.log.detailed(name, detail));
    }
    return names;
  }

  /** Whether the base's own padder would have given another prediction. */
  private dependsOnPadder(block: CodedBlock, predicted: SampleBuffer): boolean {
    const { padding, prediction, tools } = this;
    if (tools.padder === tools.basePadder) return false;
    padding.padder = tools.basePadder;
    prediction.blockAt(block.node, block.plane).expire();
    prediction.predictDecided(block, this.otherPrediction);
    padding.padder = tools.padder;
    prediction.blockAt(block.node, block.plane).expire();
    return this.differs(block, predicted);
  }

  /** Whether the block chose other lines than the first, or its prediction is not that of the nearest line. */
  private dependsOnLines(block: CodedBlock, predicted: SampleBuffer): boolean {
    const { prediction } = this;
    const { node, plane, region, mode } = block;
    if (plane === 0 && region.lineChoice > 0) return true;
    const view = prediction.blockAt(node, plane);
    if (!prediction.combinesLines || view.width !== block.width) return false;
    mode.predictor.predict(mode.index, view, view.line(0, prediction.directionOf(mode, view)), this.otherPrediction);
    return this.differs(block, predicted);
  }

  private differs({ width, height }: CodedBlock, predicted: SampleBuffer): boolean {
    const other = this.otherPrediction.samples;
    for (let i = 0; i < width * height; i++) if (predicted.samples[i] !== other[i]) return true;
    return false;
  }
}
