// SSIM's Gaussian window in double precision. With s = a + b and d = a − b, four local means are enough: those of
// s, d, s² and d². A sample's record is two vectors, (s, d) and (s², d²), so equal planes score exactly 1.
//
// Memory, in order: the two input rows; their records; a ring of the last 11 rows of records, filtered along the row.
// The ring is stored twice over, so that any 11 successive rows lie evenly spaced.

const WINDOW: usize = 11;
const RECORD: usize = 32;
const INPUT: usize = 4096;

/** exp(−k² / (2 · 1.5²)) for k from 0 to 5, scaled so that the 11 taps sum to 1. */
const TAPS = memory.data<f64>([
  0.2660117248617943, 0.21300553771125366, 0.1093606895097, 0.03600077212843082, 0.007598758135239184,
  0.0010283800844791099,
]);

let width = 0;
let rowsSeen: usize = 0;
let records: usize = 0;
let ring: usize = 0;
let rowBytes: usize = 0;
let peak: f64 = 0;
let similarity: f64 = 0;
let structure: f64 = 0;

export function begin(planeWidth: i32, planePeak: f64): usize {
  width = planeWidth;
  peak = planePeak;
  rowsSeen = 0;
  similarity = 0;
  structure = 0;
  // An odd number of cache lines, or the window's rows would all compete for one cache set.
  rowBytes = ((<usize>width * RECORD + 63) & ~63) | 64;
  records = INPUT + rowBytes;
  ring = records + rowBytes;
  const missingPages = <i32>((ring + 2 * WINDOW * rowBytes) >> 16) + 1 - memory.size();
  if (missingPages > 0) memory.grow(missingPages);
  return INPUT;
}

export function similaritySum(): f64 {
  return similarity;
}

export function structureSum(): f64 {
  return structure;
}

export function addRows(): void {
  for (let x: usize = 0; x < <usize>width; x++) {
    const a = load<i32>(INPUT + 4 * x);
    const b = load<i32>(INPUT + 4 * (x + width));
    const pair = f64x2.convert_low_i32x4_s(i32x4.replace_lane(i32x4.splat(a + b), 1, a - b));
    v128.store(records + x * RECORD, pair);
    v128.store(records + x * RECORD, f64x2.mul(pair, pair), 16);
  }
  const end = (<usize>width - WINDOW + 1) * RECORD;
  const slot = ring + (rowsSeen % WINDOW) * rowBytes;
  filter(records, RECORD, slot, end);
  memory.copy(slot + WINDOW * rowBytes, slot, end);
  rowsSeen++;
  if (rowsSeen < WINDOW) return;
  filter(ring + (rowsSeen % WINDOW) * rowBytes, rowBytes, records, end);
  scoreWindows(end);
}

function tap(distance: usize): v128 {
  return v128.load64_splat(TAPS + 8 * distance);
}

/** Filters `end` bytes of records. The window's 11 rows or columns lie `step` bytes apart, the first at `source`. */
function filter(source: usize, step: usize, target: usize, end: usize): void {
  const tap0 = tap(0);
  const tap1 = tap(1);
  const tap2 = tap(2);
  const tap3 = tap(3);
  const tap4 = tap(4);
  const tap5 = tap(5);
  for (let at: usize = 0; at < end; at += 16) {
    const centre = source + at + 5 * step;
    let mean = f64x2.mul(tap0, v128.load(centre));
    mean = f64x2.add(mean, f64x2.mul(tap1, sumAround(centre, step)));
    mean = f64x2.add(mean, f64x2.mul(tap2, sumAround(centre, 2 * step)));
    mean = f64x2.add(mean, f64x2.mul(tap3, sumAround(centre, 3 * step)));
    mean = f64x2.add(mean, f64x2.mul(tap4, sumAround(centre, 4 * step)));
    mean = f64x2.add(mean, f64x2.mul(tap5, sumAround(centre, 5 * step)));
    v128.store(target + at, mean);
  }
}

function sumAround(centre: usize, distance: usize): v128 {
  return f64x2.add(v128.load(centre - distance), v128.load(centre + distance));
}

function scoreWindows(end: usize): void {
  // Lane 0 is the luminance term and lane 1 the contrast and structure term, both as (S + 2C − D) / (S + 2C + D).
  const stabilisers = f64x2(2 * 0.01 * 0.01 * peak * peak, 2 * 0.03 * 0.03 * peak * peak);
  let rowSimilarity: f64 = 0;
  let rowStructure: f64 = 0;
  for (let at = records; at < records + end; at += RECORD) {
    const means = v128.load(at);
    const squares = f64x2.mul(means, means);
    const variances = f64x2.sub(v128.load(at, 16), squares);
    const ofSum = f64x2.add(v128.shuffle<f64>(squares, variances, 0, 2), stabilisers);
    const ofDifference = v128.shuffle<f64>(squares, variances, 1, 3);
    const terms = f64x2.div(f64x2.sub(ofSum, ofDifference), f64x2.add(ofSum, ofDifference));
    rowSimilarity += f64x2.extract_lane(terms, 0) * f64x2.extract_lane(terms, 1);
    rowStructure += f64x2.extract_lane(terms, 1);
  }
  similarity += rowSimilarity;
  structure += rowStructure;
}
