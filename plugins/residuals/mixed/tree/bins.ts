// The bins of splits, modes, flags and transforms. H.266 gives most of them a context by two neighbours, or none. Here
// they go by the node's shape, the units and the samples around it, and what the unit has said so far, its levels too.

import type { DirectCoder, TransformBlock, TreeBin, TreeNode } from 'intralab/plugin';
import { clamp } from '../../../shared/clamp.js';
import { log2 } from '../../../shared/vvc-levels/groups.js';
import { halfOctave, MODE_CLASSES, modeClass, octave, QP_CLASSES, qpClass } from '../classes.js';
import type { Mixer, Model } from '../mixer.js';
import { ORIGIN, STRIDE } from '../spectra.js';
import { KIND_COUNT, type Kind, kindOf, LABELS, MOST_CONTEXTS } from './kinds.js';
import type { Surroundings } from './surroundings.js';

const AREAS = 6;
/** A path is a 1 and then the bins so far of one element. */
const PATHS = 64;
const SHORT_PATHS = 8;

// The contexts of `codeBin`, `selectForNode`, `selectForNeighbours` and `note`. The second is a constant.
const OF_BIN = [MOST_CONTEXTS, 1, 3 * SHORT_PATHS, 3 * LABELS.prediction, 7];
const OF_NODE = [36, QP_CLASSES * AREAS, 7 * 3 * 3, 49, 12 * AREAS, 16, 49];
const OF_NEIGHBOURS = [
  36,
  36,
  36,
  LABELS.prediction,
  LABELS.prediction,
  36,
  36,
  LABELS.transform,
  LABELS.transform,
  42,
];
const OF_LEVELS = [12 * 3, 36, 8 * 4, 3 * MODE_CLASSES, 5 * 9];
const NODE = OF_BIN.length;
const NEIGHBOURS = NODE + OF_NODE.length;
const LEVELS = NEIGHBOURS + OF_NEIGHBOURS.length;

export const TREE: Model = {
  contexts: [...OF_BIN, ...OF_NODE, ...OF_NEIGHBOURS, ...OF_LEVELS],
  bins: KIND_COUNT,
  rate: 20,
  firstRate: 260,
};

/** The bypass bins after these plugins' bins are an index. */
const INDEXERS = ['mip', 'sgpm', 'learned-predictor', 'ranked'];

/** In the order of `codeIndex`. */
export const INDEX: Model = {
  contexts: [3 * PATHS, 3 * 16, 9 * SHORT_PATHS, 3 * 16],
  bins: INDEXERS.length,
  rate: 60,
};

const areaOf = ({ width, height }: TreeNode): number => clamp(log2(width * height) - 4, 0, 10);
const aspectOf = ({ width, height }: TreeNode): number => 1 + Math.sign(width - height);

/** 0 without a neighbour; else from 1, for a side that is an eighth as long or less, to 5 for a longer one. */
function relative(side: number | undefined, own: number): number {
  return side === undefined ? 0 : 4 + clamp(log2(side) - log2(own), -3, 1);
}

/** Whether the neighbours along one side part at its middle, and at how many of its quarters. */
function partings(units: readonly (TreeNode | undefined)[], axis: 'x' | 'y', start: number, side: number): number {
  const partsAt = (quarter: number): number => Number(units[quarter]?.[axis] === start + ((quarter * side) >> 2));
  return 3 * partsAt(2) + partsAt(1) + partsAt(3);
}

/** The split that made a node: none, or in two, three or four parts, either way. */
function originOf({ madeBy: { parts } }: TreeNode): number {
  return parts.length < 2 ? 0 : 2 * Math.min(parts.length, 4) - 3 + Number(parts[0][2] === 1);
}

export class TreeBins {
  private kind: Kind | undefined = undefined;
  private path = 1;
  /** The place in `INDEXERS` of the last bin with a context, or −1. */
  private indexer = -1;
  private directions = 0;

  constructor(
    private readonly mixer: Mixer,
    private readonly indexMixer: Mixer,
    private readonly around: Surroundings,
    private readonly qp: number,
  ) {}

  codeBin(coder: DirectCoder, bin: TreeBin, value: number): number | undefined {
    const { mixer, around } = this;
    const { node } = bin;
    if (node !== around.node) this.open(bin);
    if (bin.context < 0) return this.codeIndex(coder, node, value);
    const kind = kindOf(bin.plugin, bin.index, node.hasLuma);
    if (kind !== this.kind) this.path = 1;
    this.kind = kind;
    this.indexer = INDEXERS.indexOf(bin.plugin);
    if (!kind) return undefined;
    const size = Math.min(areaOf(node) >> 1, 2);
    mixer.select(0, bin.index - kind.first);
    mixer.select(2, 3 * (this.path < SHORT_PATHS ? this.path : 0) + size);
    mixer.select(3, 3 * around.own.prediction + size);
    mixer.select(4, this.countAlike(kind));
    const coded = mixer.code(coder, kind.number, value);
    // An index starts a path of its own, after the flag that announces it.
    this.path = this.indexer >= 0 && kind.first === 0 ? 1 : Math.min(2 * this.path + coded, PATHS);
    if (coded && kind.topic !== 'other') around.own[kind.topic] = kind.label;
    return coded;
  }

  /** Takes in a block's magnitudes, since its transform is signalled after them. */
  note(block: TransformBlock, magnitudes: Int32Array): void {
    const { mixer, around } = this;
    const { node } = around;
    if (!node || block.channel !== around.channel) return;
    let [sum, count, right, bottom] = [0, 0, 0, 0];
    for (let y = 0; y < Math.min(block.height, 32); y++) {
      for (let x = 0; x < Math.min(block.width, 32); x++) {
        const magnitude = magnitudes[ORIGIN + y * STRIDE + x];
        if (magnitude === 0) continue;
        sum += magnitude;
        count++;
        right = Math.max(right, x);
        bottom = y;
      }
    }
    around.own.density += Math.ceil((64 * sum) / (node.width * node.height));
    const first = (offset: number, classes: number): number => octave((magnitudes[ORIGIN + offset] + 1) >> 1, classes);
    mixer.select(LEVELS, 3 * halfOctave(block.count, 12) + Math.min(areaOf(node) >> 1, 2));
    mixer.select(LEVELS + 1, 6 * halfOctave(right, 6) + halfOctave(bottom, 6));
    mixer.select(LEVELS + 2, 4 * halfOctave(count, 8) + octave(Math.floor(sum / count) >> 1, 4));
    mixer.select(LEVELS + 3, 3 * modeClass(block) + aspectOf(node));
    mixer.select(LEVELS + 4, 9 * first(0, 5) + 3 * first(1, 3) + first(STRIDE, 3));
  }

  private open({ node, planes }: TreeBin): void {
    this.around.moveTo(node, planes);
    this.kind = undefined;
    this.indexer = -1;
    this.selectForNode(node);
    this.selectForNeighbours(node);
    for (let i = 0; i < OF_LEVELS.length; i++) this.mixer.select(LEVELS + i, 0);
  }

  private selectForNode(node: TreeNode): void {
    const { mixer } = this;
    const { upperEdge: upper, leftEdge: left } = this.around;
    const area = areaOf(node) >> 1;
    let cuts = 0;
    for (let at: TreeNode | undefined = node; at && (originOf(at) + 1) % 6 > 1; at = at.parent) cuts++;
    mixer.select(NODE, 6 * clamp(log2(node.width) - 2, 0, 5) + clamp(log2(node.height) - 2, 0, 5));
    mixer.select(NODE + 1, AREAS * qpClass(this.qp) + area);
    mixer.select(NODE + 2, 9 * originOf(node) + 3 * Math.min(node.index, 2) + clamp(cuts - 1, 0, 2));
    mixer.select(NODE + 3, 7 * octave(upper.along, 7) + octave(left.along, 7));
    mixer.select(NODE + 4, AREAS * halfOctave((upper.roughness[0] + left.roughness[0]) >> 1, 12) + area);
    mixer.select(NODE + 5, 4 * upper.peak + left.peak);
    // Whether the texture on each side runs into the node, or past it.
    const inwards = (along: number, across: number): number => Math.floor((7 * (along + 1)) / (along + across + 2));
    mixer.select(NODE + 6, 7 * inwards(upper.along, upper.across) + inwards(left.along, left.across));
  }

  private selectForNeighbours(node: TreeNode): void {
    const { mixer, around } = this;
    const { x, y, width, height } = node;
    const [above, left] = [around.above[2], around.left[2]];
    const [ofAbove, ofLeft] = [around.factsOf(above), around.factsOf(left)];
    const directionAt = (atX: number, atY: number): number => {
      const { mode, likelyAs } = node.regionAt(atX, atY, 'luma') ?? {};
      const direction = mode && likelyAs ? modeClass({ mode, likelyAs }) : 10;
      return direction < 8 ? ((direction + 1) >> 1) & 3 : direction === 8 ? 4 : 5;
    };
    const [upwards, leftwards] = [directionAt(x + (width >> 1), y - 1), directionAt(x - 1, y + (height >> 1))];
    this.directions = 3 * Math.min(upwards >> 1, 2) + Math.min(leftwards >> 1, 2);
    mixer.select(NEIGHBOURS, 6 * relative(above?.width, width) + relative(left?.height, height));
    mixer.select(NEIGHBOURS + 1, 6 * relative(above?.height, height) + relative(left?.width, width));
    mixer.select(NEIGHBOURS + 2, 6 * partings(around.above, 'x', x, width) + partings(around.left, 'y', y, height));
    mixer.select(NEIGHBOURS + 3, ofAbove.prediction);
    mixer.select(NEIGHBOURS + 4, ofLeft.prediction);
    mixer.select(NEIGHBOURS + 5, 6 * upwards + leftwards);
    const densityOf = (density: number): number => (octave(density, 10) + 1) >> 1;
    mixer.select(NEIGHBOURS + 6, 6 * densityOf(ofAbove.density) + densityOf(ofLeft.density));
    mixer.select(NEIGHBOURS + 7, ofAbove.transform);
    mixer.select(NEIGHBOURS + 8, ofLeft.transform);
    // A chroma tree follows its luma, which tells where the detail is.
    const luma = node.hasLuma ? undefined : node.unitAt(x + (width >> 1), y + (height >> 1), 'luma');
    const fineness = luma ? 1 + clamp((areaOf(node) - areaOf(luma) + 1) >> 1, 0, 5) : 0;
    mixer.select(NEIGHBOURS + 9, 6 * fineness + densityOf(around.factsOf(luma).density));
  }

  /** How many of six neighbours had a 1 as their last word on this kind's topic. */
  private countAlike({ topic, label }: Kind): number {
    const { around } = this;
    let count = 0;
    for (let quarter = 0; topic !== 'other' && quarter <= 4; quarter += 2) {
      count += Number(around.factsOf(around.above[quarter])[topic] === label);
      count += Number(around.factsOf(around.left[quarter])[topic] === label);
    }
    return count;
  }

  private codeIndex(coder: DirectCoder, node: TreeNode, value: number): number | undefined {
    const { indexMixer: mixer, path } = this;
    if (this.indexer < 0 || path >= PATHS) return undefined;
    const { upperEdge: upper, leftEdge: left } = this.around;
    // The three sizes of MIP's matrices.
    const size = areaOf(node) === 0 ? 0 : Math.min(node.width, node.height) === 4 || areaOf(node) === 2 ? 1 : 2;
    const start = path < 16 ? path : 0;
    mixer.select(0, 3 * path + size);
    mixer.select(1, 3 * start + aspectOf(node));
    mixer.select(2, 9 * (path < SHORT_PATHS ? path : 0) + this.directions);
    mixer.select(3, 3 * start + 1 + Number(upper.along > 2 * left.along) - Number(left.along > 2 * upper.along));
    const coded = mixer.code(coder, this.indexer, value);
    this.path = 2 * path + coded;
    return coded;
  }
}
