// The encoder's trees hold decisions that the decoder has yet to read. Altering one shows whether a call goes by it.
import type { CodedBlock } from '../codec/coded-block.js';
import { NO_NODES } from '../codec/decision.js';
import type { Block } from '../plugin/block.js';
import type { KnownMode } from '../plugin/decision.js';
import { NO_SPLIT, type TreeNode } from '../plugin/partitioner.js';
import { Fault } from './fault.js';

export interface Alteration {
  /** As the plugin would write it. */
  readonly name: string;
  readonly target: object;
  readonly changes: Readonly<Record<string, unknown>>;
}

const CHROMA_FLAGS = 6;
const ALL_FLAGS = 7;

function field(owner: string, target: TreeNode, key: keyof TreeNode, value: unknown): Alteration {
  return { name: `${owner}.${key}`, target, changes: { [key]: value } };
}

function unsplit(owner: string, target: TreeNode): Alteration {
  return { name: `${owner}.split`, target, changes: { split: NO_SPLIT, children: NO_NODES } };
}

/** What a prediction lacks, or a mode's syntax. `anyMode` stands in where the encoder has no mode yet either. */
export function undecidedAt({ node, region, plane }: Block, isSyntax: boolean, anyMode: KnownMode): Alteration[] {
  const mode = (key: 'mode' | 'likelyAs' | 'chromaMode') =>
    field('region', region, key, region[key] ? undefined : anyMode);
  const flags = field('node', node, 'coded', node.coded ^ (plane === 0 ? ALL_FLAGS : CHROMA_FLAGS));
  const chroma = [mode('chromaMode'), field('region', region, 'chromaData', undefined)];
  if (plane > 0) return isSyntax ? [flags, ...chroma] : [flags];
  const luma = [mode('mode'), mode('likelyAs'), field('region', region, 'data', undefined), unsplit('region', region)];
  return [flags, ...chroma, ...(isSyntax ? luma : [])];
}

/** What syntax lacks that is given a node: the node's split and flags, and these other fields. */
export function undecidedSplit(node: TreeNode, others: readonly ('mode' | 'likelyAs' | 'strips')[]): Alteration[] {
  const blank = others.map((key) => field('node', node, key, key === 'strips' ? NO_SPLIT : undefined));
  return [unsplit('node', node), field('node', node, 'coded', 0), ...blank];
}

/** What a transform lacks unless it is signalled after the levels. */
export function undecidedLevels({ levels }: CodedBlock): Alteration[] {
  return [{ name: 'block.count', target: levels, changes: { count: levels.count > 0 ? 0 : 1 } }];
}

export function altered<T>(alterations: readonly Alteration[], work: () => T): T {
  const saved = alterations.map(({ target, changes }) =>
    Object.fromEntries(Object.keys(changes).map((key) => [key, Reflect.get(target, key)])),
  );
  for (const { target, changes } of alterations) Object.assign(target, changes);
  try {
    return work();
  } finally {
    for (const [index, { target }] of alterations.entries()) Object.assign(target, saved[index]);
  }
}

/** Throws for the first alteration under which `describeChange` finds something to say. */
export function blameDecision(
  where: string,
  alterations: readonly Alteration[],
  describeChange: () => string | undefined,
): void {
  for (const alteration of alterations) {
    const change = altered([alteration], describeChange);
    if (!change) continue;
    const problem = `goes by ${alteration.name}, which the decoder or the search does not have yet`;
    throw new Fault('goes by a decision too early', `${where}: ${problem}. When that is altered, ${change}`);
  }
}

/** Requires an answer to stay as it is under the alterations. */
export function requireDecided(where: string, alterations: readonly Alteration[], answer: () => string): void {
  const expected = answer();
  const describeChange = () => {
    const other = answer();
    return other === expected ? undefined : `the answer goes from ${expected} to ${other}`;
  };
  if (altered(alterations, describeChange)) blameDecision(where, alterations, describeChange);
}
