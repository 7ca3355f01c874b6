// Plain twin of the decisions and filters, for one segment of an edge, H.266 8.8.3.6.

/** One line of samples across the edge. Each side is listed from the edge outwards; p is left or above. */
export interface Line {
  p: number[];
  q: number[];
}

export interface Thresholds {
  beta: number;
  tc: number;
}

const LONG = 7;

function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

function clampSample(value: number, bitDepth: number): number {
  return clamp(value, 0, (1 << bitDepth) - 1);
}

function bend(side: number[], length = 3): number {
  const near = Math.abs(side[2] - 2 * side[1] + side[0]);
  return length === LONG ? (near + Math.abs(side[5] - 2 * side[4] + side[3]) + 1) >> 1 : near;
}

function drift(side: number[], length: number): number {
  const near = Math.abs(side[3] - side[0]);
  if (length !== LONG) return near;
  return (near + Math.abs(side[4] - side[5] - side[6] + side[7]) + Math.abs(side[3] - side[7]) + 1) >> 1;
}

/** 8.8.3.6.6, on the first and last line. It implies the test of the summed bends against beta. */
function isFlat(lines: Line[], lengthP: number, lengthQ: number, { beta, tc }: Thresholds): boolean {
  const isLong = lengthP === LONG || lengthQ === LONG;
  return [lines[0], lines[lines.length - 1]].every(
    ({ p, q }) =>
      2 * (bend(p, lengthP) + bend(q, lengthQ)) < (isLong ? beta >> 4 : beta >> 2) &&
      drift(p, lengthP) + drift(q, lengthQ) < (isLong ? (3 * beta) >> 5 : beta >> 3) &&
      Math.abs(p[0] - q[0]) < (5 * tc + 1) >> 1,
  );
}

function moveTowards(sample: number, target: number, limit: number): number {
  return clamp(target, sample - limit, sample + limit);
}

const LONG_SIDE = { weights: [59, 50, 41, 32, 23, 14, 5], limits: [6, 5, 4, 3, 2, 1, 1] };
const SHORT_SIDE = { weights: [53, 32, 11], limits: [6, 4, 2] };

/** 8.8.3.6.8: each side is drawn to a ramp from its far end to the mean about the edge. */
function filterLong({ p, q }: Line, lengthP: number, lengthQ: number, tc: number): Line {
  const sumOfEight = (side: number[], length: number) =>
    length === LONG
      ? side.slice(0, LONG).reduce((sum, sample) => sum + sample, side[0])
      : 3 * side[0] + 3 * side[1] + 2 * side[2];
  const middle = (sumOfEight(p, lengthP) + sumOfEight(q, lengthQ) + 8) >> 4;
  const ramp = (side: number[], length: number) => {
    const { weights, limits } = length === LONG ? LONG_SIDE : SHORT_SIDE;
    const far = (side[length] + side[length - 1] + 1) >> 1;
    return weights.map((weight, i) =>
      moveTowards(side[i], (middle * weight + far * (64 - weight) + 32) >> 6, (tc * limits[i]) >> 1),
    );
  };
  return { p: ramp(p, lengthP), q: ramp(q, lengthQ) };
}

/** 8.8.3.6.7. */
function strongLumaSide(own: number[], other: number[], tc: number): number[] {
  return [
    moveTowards(own[0], (own[2] + 2 * own[1] + 2 * own[0] + 2 * other[0] + other[1] + 4) >> 3, 3 * tc),
    moveTowards(own[1], (own[2] + own[1] + own[0] + other[0] + 2) >> 2, 2 * tc),
    moveTowards(own[2], (2 * own[3] + 3 * own[2] + own[1] + own[0] + other[0] + 4) >> 3, tc),
  ];
}

/** 8.8.3.6.7. */
function filterWeak({ p, q }: Line, twoOfP: boolean, twoOfQ: boolean, tc: number, bitDepth: number): Line {
  const step = (9 * (q[0] - p[0]) - 3 * (q[1] - p[1]) + 8) >> 4;
  if (Math.abs(step) >= 10 * tc) return { p: [], q: [] };
  const move = (side: number[], delta: number, two: boolean) => {
    const second = clamp((((side[2] + side[0] + 1) >> 1) - side[1] + delta) >> 1, -(tc >> 1), tc >> 1);
    return (two ? [side[0] + delta, side[1] + second] : [side[0] + delta]).map((sample) =>
      clampSample(sample, bitDepth),
    );
  };
  return { p: move(p, clamp(step, -tc, tc), twoOfP), q: move(q, -clamp(step, -tc, tc), twoOfQ) };
}

/** Four lines, of which 1, 3 or 7 samples a side may change. Returns the samples that do. */
export function filterLumaSegment(
  lines: Line[],
  lengthP: number,
  lengthQ: number,
  thresholds: Thresholds,
  bitDepth: number,
): Line[] {
  const { beta, tc } = thresholds;
  if (Math.max(lengthP, lengthQ) === LONG && isFlat(lines, lengthP, lengthQ, thresholds))
    return lines.map((line) => filterLong(line, lengthP, lengthQ, tc));
  const bendP = bend(lines[0].p) + bend(lines[3].p);
  const bendQ = bend(lines[0].q) + bend(lines[3].q);
  if (bendP + bendQ >= beta) return [];
  const hasRoom = lengthP > 1 && lengthQ > 1;
  if (hasRoom && isFlat(lines, 3, 3, thresholds))
    return lines.map(({ p, q }) => ({ p: strongLumaSide(p, q, tc), q: strongLumaSide(q, p, tc) }));
  const sideLimit = (beta + (beta >> 1)) >> 3;
  return lines.map((line) =>
    filterWeak(line, hasRoom && bendP < sideLimit, hasRoom && bendQ < sideLimit, tc, bitDepth),
  );
}

/** 8.8.3.6.10. */
function strongChromaSide(own: number[], other: number[], tc: number): number[] {
  return [
    own[3] + own[2] + own[1] + 2 * own[0] + other[0] + other[1] + other[2],
    2 * own[3] + own[2] + 2 * own[1] + own[0] + other[0] + other[1],
    3 * own[3] + 2 * own[2] + own[1] + own[0] + other[0],
  ].map((sum, i) => moveTowards(own[i], (sum + 4) >> 3, tc));
}

/** Two lines in 4:2:0 and four in 4:4:4, of which 1 or 3 samples a side may change. Returns the samples that do. */
export function filterChromaSegment(
  lines: Line[],
  lengthP: number,
  lengthQ: number,
  thresholds: Thresholds,
  bitDepth: number,
): Line[] {
  const { tc } = thresholds;
  // Only two rows are kept of the unit above; the second stands in for those beyond.
  const seen = lengthP === 1 ? lines.map(({ p, q }) => ({ p: [p[0], p[1], p[1], p[1]], q })) : lines;
  if (lengthQ === 3 && isFlat(seen, 3, 3, thresholds))
    return seen.map(({ p, q }) => ({ p: strongChromaSide(p, q, tc).slice(0, lengthP), q: strongChromaSide(q, p, tc) }));
  return lines.map(({ p, q }) => {
    const delta = clamp((4 * (q[0] - p[0]) + p[1] - q[1] + 4) >> 3, -tc, tc);
    return { p: [clampSample(p[0] + delta, bitDepth)], q: [clampSample(q[0] - delta, bitDepth)] };
  });
}
