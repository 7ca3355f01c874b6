/** What a point was measured on. Points of other frames, another depth or another size are never compared. */
import { type CsvTable, textColumn } from './csv.js';

/** Each is absent where its source does not say. */
export interface Conditions {
  readonly frames?: number;
  readonly firstFrame?: number;
  /** Coded frames a second, which shows the step between them. */
  readonly codedRate?: number;
  /** As `832x480`. */
  readonly size?: string;
  readonly chroma?: string;
  /** Inside the codec. */
  readonly bitDepth?: number;
  /** Whether the codec worked with more bits than its input file has. A terse log tells no more of the depth. */
  readonly raisedDepth?: boolean;
}

/** Of `60`, `1,200` or `10-bit`. A cell such as `all` says nothing. */
function leadingNumber(cell: string): number | undefined {
  const number = Number.parseFloat(cell.replace(/(?<=^\d{1,3})[,\s'](?=\d{3}$)/, ''));
  return Number.isNaN(number) ? undefined : number;
}

export function conditionsOfRows(table: CsvTable): Conditions[] {
  const [frames, firstFrame, codedRate, width, height, bitDepth, raised] = [
    'frames',
    'first_frame',
    'coded_rate',
    'width',
    'height',
    'bit_depth',
    'raised_depth',
  ].map((column) => textColumn(table, column).map(leadingNumber));
  const [resolution, size, chroma] = ['resolution', 'size', 'chroma'].map((column) => textColumn(table, column));
  return table.rows.map((_, row) => ({
    frames: frames[row],
    firstFrame: firstFrame[row],
    codedRate: codedRate[row],
    size: /(\d+) ?[x×] ?(\d+)/.exec(`${width[row]}x${height[row]},${resolution[row]},${size[row]}`)?.slice(1).join('x'),
    chroma: /4[024][024]/.exec(chroma[row].replaceAll(':', ''))?.[0],
    bitDepth: bitDepth[row],
    raisedDepth: raised[row] === undefined ? undefined : raised[row] > 0,
  }));
}

/** Each side's words for the first thing in which two points are known to differ. */
export function difference(a: Conditions, b: Conditions): [string, string] | undefined {
  const differ = <Key extends keyof Conditions>(key: Key, say: (value: Conditions[Key]) => string) =>
    a[key] !== undefined && b[key] !== undefined && a[key] !== b[key]
      ? ([say(a[key]), say(b[key])] as [string, string])
      : undefined;
  const depthOf = ({ bitDepth, raisedDepth }: Conditions) =>
    bitDepth ? `a depth of ${bitDepth} bits` : raisedDepth ? 'a depth raised above 8 bits' : "its input file's depth";
  const isDeep = ({ bitDepth, raisedDepth }: Conditions) => (bitDepth ? bitDepth > 8 : raisedDepth || undefined);
  const depthsDiffer =
    a.bitDepth || b.bitDepth ? Number(isDeep(a)) + Number(isDeep(b)) === 1 : differ('raisedDepth', String);
  // 59.94 and 60 are one sequence, and a single picture has no rate.
  const ratesDiffer = a.frames !== 1 && Math.abs((a.codedRate ?? Number.NaN) / (b.codedRate ?? Number.NaN) - 1) > 0.005;
  return (
    differ('size', (size) => `a size of ${size}`) ??
    differ('frames', (frames) => `${frames} frame${frames === 1 ? '' : 's'}`) ??
    differ('firstFrame', (frame) => `frames from number ${frame}`) ??
    differ('chroma', (chroma) => `chroma format ${chroma}`) ??
    differ('bitDepth', (depth) => `a depth of ${depth} bits`) ??
    (depthsDiffer ? [depthOf(a), depthOf(b)] : undefined) ??
    (ratesDiffer ? differ('codedRate', (rate) => `${Number(rate?.toPrecision(4))} coded frames a second`) : undefined)
  );
}
