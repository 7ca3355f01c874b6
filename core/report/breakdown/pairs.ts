// A variant's breakdowns beside its reference's, and how to read them. The browser runs this too.
import { ALL_BLOCKS, addUses, type Breakdown, NO_BLOCK, NO_USE, type Use } from '../../codec/breakdown.js';
import { BLOCK_ELEMENTS, HEADER_ELEMENTS } from '../../codec/trace.js';
import type { QpBreakdown } from '../../experiment/summary.js';

export interface Pair {
  readonly variant: string;
  /** Absent for a variant that is measured against none with a breakdown at one of its QPs. */
  readonly against?: string;
  readonly qps: readonly { readonly qp: number; readonly own: Breakdown; readonly reference?: Breakdown }[];
}

export function pairsOf(
  breakdowns: readonly QpBreakdown[],
  comparisons: readonly { readonly variant: string; readonly against: string }[],
): Pair[] {
  const variants = new Map(
    breakdowns.map(({ variant }) => [variant, { all: [] as QpBreakdown[], pairs: [] as Pair[] }]),
  );
  for (const breakdown of breakdowns) variants.get(breakdown.variant)?.all.push(breakdown);
  const qpsOf = (variant: string, references: readonly QpBreakdown[] = []) =>
    (variants.get(variant)?.all ?? []).map((own) => ({
      qp: own.qp,
      own,
      reference: references.find(({ qp }) => qp === own.qp),
    }));
  for (const { variant, against } of comparisons) {
    const qps = qpsOf(variant, variants.get(against)?.all);
    if (qps.some(({ reference }) => reference)) variants.get(variant)?.pairs.push({ variant, against, qps });
  }
  return [...variants].flatMap(([variant, { pairs }]) => (pairs.length > 0 ? pairs : { variant, qps: qpsOf(variant) }));
}

type Sides = readonly (Breakdown | undefined)[];

const namesIn = (sides: Sides, of: (side: Breakdown) => object) => [
  ...new Set(sides.flatMap((side) => (side ? Object.keys(of(side)) : []))),
];

const entry = <T>(record: Readonly<Record<string, T>>, key: string) =>
  Object.hasOwn(record, key) ? record[key] : undefined;

/** The elements that any side has: a block's, then the loop filters', then the headers. */
export function elementsOf(sides: Sides): string[] {
  const found = namesIn(sides, ({ elements }) => elements);
  const headers: string[] = Object.values(HEADER_ELEMENTS);
  const order = new Set([...BLOCK_ELEMENTS, ...found.filter((name) => !headers.includes(name)).sort(), ...headers]);
  return [...order].filter((name) => found.includes(name));
}

export const bitsOf = ({ elements }: Breakdown, element: string) => entry(elements, element) ?? 0;

/** `ALL_BLOCKS` first. */
export const toolsOf = (sides: Sides) => namesIn(sides, ({ uses }) => uses).sort();

/** All the sizes that a breakdown has for a tool. For `ALL_BLOCKS`, their bits add up to the stream's. */
function bySize(side: Breakdown, tool: string): Readonly<Record<string, Use>> {
  const sizes = entry(side.uses, tool) ?? {};
  if (tool !== ALL_BLOCKS) return sizes;
  const others = Object.keys(side.elements).filter((name) => !BLOCK_ELEMENTS.some((element) => element === name));
  return { ...sizes, [NO_BLOCK]: [0, 0, others.reduce((sum, name) => sum + side.elements[name], 0)] };
}

/** The sizes at which any side uses a tool: the largest area first, then the widest. */
export function sizesOf(sides: Sides, tool: string): string[] {
  const rank = (size: string) => {
    const [width, height] = size.split('x').map(Number);
    return size === NO_BLOCK ? 0 : width * height + width / 1024;
  };
  return namesIn(sides, (side) => bySize(side, tool)).sort((a, b) => rank(b) - rank(a));
}

/** Without a size, at all sizes. */
export function useOf(side: Breakdown, tool: string, size?: string): Use {
  const sizes = bySize(side, tool);
  return size === undefined ? Object.values(sizes).reduce(addUses, NO_USE) : (entry(sizes, size) ?? NO_USE);
}
