/** Curves through points with rising `x`. PCHIP and Akima agree with SciPy's, and the cubic with NumPy's `polyfit`. */

export const BD_METHODS = ['pchip', 'akima', 'cubic'] as const;
export type BdMethod = (typeof BD_METHODS)[number];

/** `c[0] + c[1]·t + c[2]·t² + c[3]·t³` with `t = x − origin`, from `from` to `to`. */
interface Piece {
  readonly from: number;
  readonly to: number;
  readonly origin: number;
  readonly c: readonly number[];
}

export type Spline = readonly Piece[];

/** Needs two points, or four for `cubic`. */
export function interpolate(x: readonly number[], y: readonly number[], method: BdMethod): Spline {
  if (method === 'cubic') return [fitCubic(x, y)];
  const widths = x.slice(1).map((next, i) => next - x[i]);
  const secants = widths.map((width, i) => (y[i + 1] - y[i]) / width);
  const slopes =
    x.length === 2
      ? [secants[0], secants[0]]
      : method === 'pchip'
        ? pchipSlopes(widths, secants)
        : akimaSlopes(secants);
  return widths.map((width, i) => {
    const bend = (slopes[i] + slopes[i + 1] - 2 * secants[i]) / width;
    const c = [y[i], slopes[i], (secants[i] - slopes[i]) / width - bend, bend / width];
    return { from: x[i], to: x[i + 1], origin: x[i], c };
  });
}

export function valueAt(spline: Spline, x: number): number {
  let index = 0;
  while (index < spline.length - 1 && x > spline[index].to) index++;
  const { origin, c } = spline[index];
  const t = x - origin;
  return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

/** The exact integral, for limits within the points. */
export function integrate(spline: Spline, from: number, to: number): number {
  let sum = 0;
  for (const piece of spline) {
    const start = Math.max(from, piece.from);
    const end = Math.min(to, piece.to);
    if (end > start) sum += primitive(piece, end) - primitive(piece, start);
  }
  return sum;
}

function primitive({ origin, c }: Piece, x: number): number {
  const t = x - origin;
  return t * (c[0] + t * (c[1] / 2 + t * (c[2] / 3 + (t * c[3]) / 4)));
}

/** Weighted harmonic means, and a three-point rule at the ends. Every secant is positive on a rate curve. */
function pchipSlopes(widths: readonly number[], secants: readonly number[]): number[] {
  const end = (outer: number, inner: number) => {
    const slope = (2 * widths[outer] + widths[inner]) * secants[outer] - widths[outer] * secants[inner];
    return Math.max(0, slope / (widths[outer] + widths[inner]));
  };
  const middle = secants.slice(1).map((after, i) => {
    const [left, right] = [2 * widths[i + 1] + widths[i], widths[i + 1] + 2 * widths[i]];
    return (left + right) / (left / secants[i] + right / after);
  });
  return [end(0, 1), ...middle, end(secants.length - 1, secants.length - 2)];
}

/** Each neighbouring secant is weighted by how much the curve bends on the other side. */
function akimaSlopes(secants: readonly number[]): number[] {
  const m = [...secants];
  for (let i = 0; i < 2; i++) {
    m.unshift(2 * m[0] - m[1]);
    m.push(2 * m[m.length - 1] - m[m.length - 2]);
  }
  const bends = m.slice(1).map((next, i) => Math.abs(next - m[i]));
  const totals = bends.slice(2).map((after, i) => after + bends[i]);
  const negligible = 1e-9 * totals.reduce((a, b) => Math.max(a, b));
  return totals.map((total, i) =>
    total > negligible ? (bends[i + 2] * m[i + 1] + bends[i] * m[i + 2]) / total : (m[i] + m[i + 3]) / 2,
  );
}

/** Least squares by modified Gram–Schmidt, which stays accurate when points crowd together. */
function fitCubic(x: readonly number[], y: readonly number[]): Piece {
  const [from, to] = [x[0], x[x.length - 1]];
  const origin = (from + to) / 2;
  const dot = (a: readonly number[], b: readonly number[]) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const columns = [...[0, 1, 2, 3].map((power) => x.map((value) => (value - origin) ** power)), [...y]];
  const upper = [0, 1, 2, 3].map((row) => {
    const basis = columns[row];
    return columns.map((column, index) => {
      if (index <= row) return 0;
      const share = dot(basis, column) / dot(basis, basis);
      for (let i = 0; i < column.length; i++) column[i] -= share * basis[i];
      return share;
    });
  });
  const c = [0, 0, 0, 0];
  for (let row = 3; row >= 0; row--) c[row] = upper[row][4] - dot(c, upper[row]);
  return { from, to, origin, c };
}
