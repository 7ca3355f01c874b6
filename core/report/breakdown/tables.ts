// The tables of "Why a tool gains". The browser makes them, for the comparison and the tool that the reader chooses.
import { ALL_BLOCKS, type Breakdown, sumBreakdowns } from '../../codec/breakdown.js';
import { shareText, signed } from '../numbers.js';
import { buildTable, type Column, type Table } from '../table.js';
import { bitsOf, elementsOf, type Pair, sizesOf, useOf } from './pairs.js';

/** In the order of a `Use`. */
export const MEASURES = ['luma area', 'chroma area', 'bits'] as const;

export interface Sides {
  readonly label: string;
  /** Absent for the sum over QPs. */
  readonly qp?: number;
  readonly own: Breakdown;
  readonly reference?: Breakdown;
}

/** Each QP that both variants have, and last their sum if there are several. */
export function sidesByQp({ against, qps }: Pair): Sides[] {
  const shared = qps.filter(({ reference }) => reference || against === undefined);
  const each = shared.map(({ qp, own, reference }) => ({ label: `QP ${qp}`, qp, own, reference }));
  if (each.length === 1) return each;
  const references = each.flatMap(({ reference }) => reference ?? []);
  const reference = references.length > 0 ? sumBreakdowns(references) : undefined;
  return [...each, { label: 'all QPs', own: sumBreakdowns(each.map(({ own }) => own)), reference }];
}

const streamBits = ({ elements }: Breakdown) => Object.values(elements).reduce((sum, bits) => sum + bits, 0);

/** Without an element, of the whole stream. */
const spent = (side: Breakdown, element?: string) => (element === undefined ? streamBits(side) : bitsOf(side, element));

/** The change in an element's bits, in percent of all the reference's bits. */
export const changeOf = (own: Breakdown, reference: Breakdown, element?: string) =>
  (100 * (spent(own, element) - spent(reference, element))) / streamBits(reference);

export function elementTable({ variant, against = '' }: Pair, { label, own, reference }: Sides): Table {
  type Row = string | undefined;
  const columnsOf = (header: string, side: Breakdown): Column<Row>[] => [
    { header, numeric: true, cell: (element) => Math.round(spent(side, element)).toLocaleString('en') },
    { header: 'share', numeric: true, cell: (element) => shareText(spent(side, element) / streamBits(side)) },
  ];
  const change = (side: Breakdown): Column<Row> => ({
    header: 'change',
    numeric: true,
    cell: (element) => `${signed(changeOf(own, side, element), 2)}%`,
  });
  const columns: Column<Row>[] = [
    { header: 'element', cell: (element) => element ?? '(stream)' },
    ...(reference ? columnsOf(against, reference) : []),
    ...columnsOf(variant, own),
    ...(reference ? [change(reference)] : []),
  ];
  const notes = [
    `A change is in percent of all bits of ${against}, so the changes add up to the stream's.`,
    'The quality at one QP may differ too, so this is not a BD-rate.',
  ];
  const rows = [...elementsOf([own, reference]), undefined];
  return buildTable(`Bits by syntax element, ${label}`, columns, rows, reference ? notes : []);
}

/** `measure` is an index into `MEASURES`. */
export function sizeTable({ variant, against }: Pair, all: readonly Sides[], tool: string, measure: number): Table {
  type Row = string | undefined;
  const share = (side: Breakdown, size: Row) =>
    shareText(useOf(side, tool, size)[measure] / (useOf(side, ALL_BLOCKS)[measure] || 1));
  const columns: Column<Row>[] = [
    { header: 'block size', cell: (size) => size?.replace('x', '×') ?? '(any)' },
    ...all.map(({ label, own, reference }) => ({
      header: label,
      numeric: true,
      cell: (size: Row) => (reference ? `${share(reference, size)} → ${share(own, size)}` : share(own, size)),
    })),
  ];
  const sides = all.flatMap(({ own, reference }) => (reference ? [own, reference] : own));
  const sizes = sizesOf(sides, tool).filter((size) => sides.some((side) => useOf(side, tool, size)[measure] > 0));
  const user = tool === ALL_BLOCKS ? 'All blocks' : `Use of ${tool}`;
  const whose = against === undefined ? variant : `${against} → ${variant}`;
  return buildTable(`${user} by size and QP, as a share of the ${MEASURES[measure]}: ${whose}`, columns, [
    ...sizes,
    undefined,
  ]);
}
