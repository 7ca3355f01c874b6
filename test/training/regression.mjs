// Least squares for the plugin `fixed-filters`, whose correction is a sum of one filter from each classifier.
import { Equations } from '../../dist/plugins/loop-filters/alf/search/wiener.js';
import { WEIGHT_SCALE } from '../../dist/plugins/loop-filters/fixed-filters/bank.js';
import { CLASSES, TAPS } from '../../dist/plugins/loop-filters/fixed-filters/scene.js';

/** An example is a sample's taps, its classes, and the correction that it needs. */
export const WIDTH = TAPS + CLASSES.length + 1;
const ROUNDS = 6;
/** Keeps the filters of rare classes small, in the units of a tap's sum of squares. */
const RIDGE = 3e6;

/** The examples' places, in the order of their classes; and where each class ends. */
function sortByClass(examples, classifier) {
  const ends = new Int32Array(CLASSES[classifier]);
  for (let at = TAPS + classifier; at < examples.length; at += WIDTH) ends[examples[at]]++;
  for (let i = 0, sum = 0; i < ends.length; i++) [ends[i], sum] = [sum, sum + ends[i]];
  const order = new Int32Array(examples.length / WIDTH);
  for (let at = 0; at < examples.length; at += WIDTH) order[ends[examples[at + TAPS + classifier]]++] = at;
  return { order, ends };
}

/** Takes four examples at a time, which is twice as fast, and so leaves out up to three. */
function equationsOf(examples, places) {
  const equations = new Equations(TAPS);
  const { matrix } = equations;
  const rows = new Float64Array(4 * TAPS);
  for (let n = 0; n + 4 <= places.length; n += 4) {
    for (let k = 0; k < 4; k++) for (let i = 0; i < TAPS; i++) rows[4 * i + k] = examples[places[n + k] + i];
    for (let i = 0; i < TAPS; i++) {
      const a = rows[4 * i];
      const b = rows[4 * i + 1];
      const c = rows[4 * i + 2];
      const d = rows[4 * i + 3];
      for (let j = 0; j <= i; j++)
        matrix[i * TAPS + j] += a * rows[4 * j] + b * rows[4 * j + 1] + c * rows[4 * j + 2] + d * rows[4 * j + 3];
    }
  }
  for (let i = 0; i < TAPS; i++) matrix[i * TAPS + i] += RIDGE;
  return equations;
}

/** Fits one classifier's filters to what all the classifiers leave over, and takes the change off `errors`. */
function refit(examples, errors, classifier, { systems, weights }) {
  for (const { target } of systems) target.fill(0);
  for (let n = 0, at = 0; n < errors.length; n++, at += WIDTH) {
    const { target } = systems[examples[at + TAPS + classifier]];
    for (let i = 0; i < TAPS; i++) target[i] += errors[n] * examples[at + i];
  }
  const changes = new Float64Array(weights.length);
  for (const [index, system] of systems.entries()) {
    for (let i = 0; i < TAPS; i++) system.target[i] -= (RIDGE * weights[index * TAPS + i]) / WEIGHT_SCALE;
    for (const [i, change] of system.solve().entries()) {
      const place = index * TAPS + i;
      const weight = Math.min(Math.max(Math.round(weights[place] + change * WEIGHT_SCALE), -128), 127);
      changes[place] = (weight - weights[place]) / WEIGHT_SCALE;
      weights[place] = weight;
    }
  }
  for (let n = 0, at = 0; n < errors.length; n++, at += WIDTH) {
    const first = TAPS * examples[at + TAPS + classifier];
    let sum = 0;
    for (let i = 0; i < TAPS; i++) sum += changes[first + i] * examples[at + i];
    errors[n] -= sum;
  }
}

/** Backfitting. Returns the filters in the form that a bank takes. */
export function fit(examples) {
  const errors = Float64Array.from({ length: examples.length / WIDTH }, (_, n) => examples[(n + 1) * WIDTH - 1]);
  const classifiers = CLASSES.map((count, classifier) => {
    const { order, ends } = sortByClass(examples, classifier);
    const systems = Array.from(ends, (end, i) => equationsOf(examples, order.subarray(ends[i - 1] ?? 0, end)));
    return { systems, weights: new Int8Array(count * TAPS) };
  });
  for (let round = 0; round < ROUNDS; round++)
    for (const [index, classifier] of classifiers.entries()) refit(examples, errors, index, classifier);
  return classifiers.map(({ weights }) => Buffer.from(weights.buffer).toString('base64'));
}
