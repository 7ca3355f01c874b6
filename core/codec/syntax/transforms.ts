import { InputError } from '../../errors.js';
import type { KnownMode } from '../../plugin/decision.js';
import type { Residual } from '../../plugin/residual.js';
import type { Coder, Syntax } from '../../plugin/syntax.js';
import { inject, injectable, SYNTAX } from '../../plugin/tokens.js';
import {
  type JointMap,
  type ResidualMap,
  SHAPE_COUNT,
  type Transform,
  type TransformChoice,
} from '../../plugin/transform.js';
import type { CodedBlock } from '../coded-block.js';
import { type Listed, TOOLS, type Tools } from '../setup.js';
import { covers } from '../tools.js';

const INDEX_INIT = [152, 154, 154, 154];
const NO_OFFERERS: readonly Offerer[] = [];

/** A transform plugin that has something to signal. */
export interface Offerer {
  readonly name: string;
  /** Whether its choice follows the levels. */
  readonly isLate: boolean;
  readonly plugin: Transform;
  readonly offers: NonNullable<Transform['offers']>;
  readonly code: NonNullable<Transform['code']>;
}

function offererOf({ name, product }: Listed<Transform>, syntax: Syntax): Offerer[] {
  if (!product.offers) return [];
  const indices = product.code ? [] : [syntax.unary(INDEX_INIT), syntax.unary(INDEX_INIT)];
  const codeIndex: Offerer['code'] = (coder, { plane }, offered, chosen) => {
    const index = indices[Math.min(plane, 1)].code(coder, chosen ? offered.indexOf(chosen) + 1 : 0, offered.length + 1);
    return index === 0 ? undefined : offered[index - 1];
  };
  const code = product.code?.bind(product) ?? codeIndex;
  return [{ name, isLate: product.admits !== undefined, plugin: product, offers: product.offers.bind(product), code }];
}

/** By shape, what each plugin whose sides cover that shape gives. */
function byShape<T>(plugins: readonly Listed<Transform>[], entries: readonly (readonly T[])[]): T[][] {
  const lists = Array.from({ length: SHAPE_COUNT }, (): T[] => []);
  for (const [index, { sides }] of plugins.entries()) {
    for (let shape = 0; entries[index].length > 0 && shape < SHAPE_COUNT; shape++) {
      const width = 1 << ((shape >> 3) & 7);
      const height = 1 << (shape & 7);
      if (covers(sides, Math.min(width, height), Math.max(width, height))) lists[shape].push(...entries[index]);
    }
  }
  return lists;
}

/** Which transform a block has, and which maps its chroma has: implied, or signalled before or after the levels. */
@injectable()
export class TransformSyntax {
  /** By shape. */
  private readonly offerers: readonly (readonly Offerer[])[];
  /** The one whose skip the search picks modes for. */
  readonly modePickers: readonly (Offerer | undefined)[];
  private readonly jointMaps: readonly (readonly JointMap[])[];
  private readonly jointMapsOfCopies: readonly (readonly JointMap[])[];
  readonly hasLateChoices: boolean;
  readonly hasTransformsToSearch: boolean;
  readonly hasMaps: boolean;
  private readonly impliers: readonly (readonly Listed<Transform>[])[];
  private readonly mappers: readonly (readonly Listed<Transform>[])[];
  private readonly codeIsJoint: NonNullable<Transform['codeIsJoint']>;
  private readonly jointName: string;
  private readonly residual: Residual;

  constructor(@inject(TOOLS) { transforms, residual }: Tools, @inject(SYNTAX) syntax: Syntax) {
    const each = <T>(entries: (plugin: Listed<Transform>) => readonly T[]): T[][] =>
      byShape(transforms, transforms.map(entries));
    this.offerers = each((plugin) => offererOf(plugin, syntax));
    this.modePickers = this.offerers.map((list) => list.find(({ plugin, isLate }) => plugin.picksModes && !isLate));
    this.impliers = each((plugin) => (plugin.product.implies ? [plugin] : [])).map((list) => list.reverse());
    this.mappers = each((plugin) => (plugin.product.impliesMap ? [plugin] : [])).map((list) => list.reverse());
    this.jointMaps = each(({ product }) => product.jointMaps ?? []);
    this.jointMapsOfCopies = this.jointMaps.map((maps) => maps.filter(({ notForCopies }) => !notForCopies));
    this.hasLateChoices = this.offerers.flat().some(({ isLate }) => isLate);
    this.hasTransformsToSearch = transforms.some(({ product }) => product.offers && !product.onlySkips);
    this.hasMaps = this.mappers.flat().length + this.jointMaps.flat().length > 0;
    this.residual = residual;

    const [joint, rival] = transforms.filter(({ product }) => product.jointMaps);
    if (rival) throw new InputError(`transforms: "${joint.name}" and "${rival.name}" both have joint maps`);
    const flag = syntax.flag(joint ? [152, 152, 152] : []);
    this.jointName = joint?.name;
    this.codeIsJoint =
      joint?.product.codeIsJoint?.bind(joint.product) ??
      ((coder, map, isJoint) => flag.code(coder, isJoint, (map.coded >> 1) - 1));
  }

  /** The plugins that may offer a block a transform. */
  offerersTo({ mode, shape }: CodedBlock): readonly Offerer[] {
    return mode.transform ? NO_OFFERERS : this.offerers[shape];
  }

  /** Gives a placed block the transform that it has without a signal. */
  imply(block: CodedBlock): void {
    const impliers = this.impliers[block.shape];
    let implied = block.mode.transform;
    for (let i = 0; implied === undefined && i < impliers.length; i++) implied = impliers[i].product.implies?.(block);
    if (implied === undefined)
      throw new Error(
        `transform "${impliers.at(-1)?.name}" implies nothing for a ${block.width}×${block.height} block`,
      );
    block.transform = implied;
    block.signalled = undefined;
    block.residual = implied.residual ?? this.residual;
  }

  /** Gives a block with an implied transform a signalled one. One that follows the levels cannot change their coding. */
  signal(block: CodedBlock, choice: TransformChoice, isLate: boolean): void {
    block.transform = block.signalled = choice;
    if (!isLate) block.residual = choice.residual ?? this.residual;
  }

  /** Codes the choice that precedes a block's levels, if `wanted` is such a one, and returns it. */
  codeEarly(coder: Coder, block: CodedBlock, wanted: TransformChoice | undefined): TransformChoice | undefined {
    const offerers = this.offerersTo(block);
    for (let i = 0; i < offerers.length; i++) {
      const coded = offerers[i].isLate ? undefined : codeOffer(coder, offerers[i], block, wanted);
      if (coded) return coded;
    }
    return undefined;
  }

  /** The same after the levels of a group. None of its leading blocks may have an early choice. */
  codeLate(
    coder: Coder,
    blocks: readonly CodedBlock[],
    wanted: TransformChoice | undefined,
  ): TransformChoice | undefined {
    for (let i = 0; i < blocks.length && blocks[i].channel === blocks[0].channel; i++) {
      if (blocks[i].mode.transform && blocks[i].count > 0) return undefined;
    }
    const offerers = this.offerers[blocks[0].shape];
    for (let i = 0; i < offerers.length; i++) {
      const coded = offerers[i].plugin.admits?.(blocks) ? codeOffer(coder, offerers[i], blocks[0], wanted) : undefined;
      if (coded) return coded;
    }
    return undefined;
  }

  impliedMap(cb: CodedBlock): ResidualMap | undefined {
    const mappers = this.mappers[cb.shape];
    for (let i = 0; i < mappers.length; i++) {
      const map = mappers[i].product.impliesMap?.(cb);
      if (map) return map;
    }
    return undefined;
  }

  /** The mode matters only if it has a flag of its own. */
  jointMapsFor(shape: number, mode: KnownMode | undefined): readonly JointMap[] {
    return (mode?.copies ? this.jointMapsOfCopies : this.jointMaps)[shape];
  }

  /** The flag for one of these joint maps, after chroma's flags `coded`. */
  codeJoint(
    coder: Coder,
    maps: readonly JointMap[],
    coded: number,
    wanted: JointMap | undefined,
  ): JointMap | undefined {
    for (let i = 0; i < maps.length; i++) {
      if (maps[i].coded === (coded & 6))
        return this.codeIsJoint(coder, maps[i], wanted !== undefined) ? maps[i] : undefined;
    }
    return undefined;
  }

  /** For the tool shares: the plugins that gave a block with levels its transform and maps, each with their names. */
  *origins(block: CodedBlock): Generator<[plugin: string, detail: string]> {
    const { shape, transform, signalled, node } = block;
    const origin = signalled
      ? this.offerers[shape].find(({ offers }) => offers(block).includes(signalled))
      : this.impliers[shape].find(({ product }) => product.implies?.(block));
    if (origin && !block.mode.transform) yield [origin.name, transform.name];
    if (block.plane === 0) return;
    if (node.chromaMap) yield [this.jointName, node.chromaMap.name];
    for (const { name, product } of this.mappers[shape]) {
      const map = product.impliesMap?.(block);
      if (map) return yield [name, map.name];
    }
  }
}

function codeOffer(
  coder: Coder,
  { offers, code }: Offerer,
  block: CodedBlock,
  wanted: TransformChoice | undefined,
): TransformChoice | undefined {
  const offered = offers(block);
  if (offered.length === 0) return undefined;
  return code(coder, block, offered, wanted && offered.includes(wanted) ? wanted : undefined);
}
