// Logistic regression on the bins that a mixer of the plugin `mixed` meets.
import { Mixer, UNIT } from '../../dist/plugins/residuals/mixed/mixer.js';

/** A stream gives at most about this many bins of an element, lest the busiest pictures decide alone. */
const MOST_BINS = 200_000;
const PLACES = 0xffff;
const EPOCHS = 4;
const STEP = 0.05;
/** As if each weight had been seen to be 0 with this much confidence. */
const PRIOR = 40;

/** Codes nothing, and keeps each bin with the places of its weights and their inputs. */
export class Recorder extends Mixer {
  count = 0;
  /** For each bin: its value, and then a place and an input for each context. A place has no sign. */
  records = new Int16Array(1 << 16);

  get width() {
    return 1 + 2 * this.rows.length;
  }

  code(_coder, kind, value) {
    const { rows, inputs, width } = this;
    if ((this.count + 1) * width > this.records.length) {
      const larger = new Int16Array(2 * this.records.length);
      larger.set(this.records);
      this.records = larger;
    }
    const { records } = this;
    let at = width * this.count++;
    records[at++] = value;
    for (let i = 0; i < rows.length; i++) {
      records[at++] = rows[i] + kind;
      records[at++] = inputs[i];
    }
    return value;
  }

  /** The bits that a mixer takes for these bins. */
  bitsBy(mixer) {
    const { records, width } = this;
    let bits = 0;
    const counter = {
      direct(probability, value) {
        bits += 12 - Math.log2(value ? probability : 4096 - probability);
        return value;
      },
    };
    for (let at = 0; at < this.count * width; at += width) {
      for (let i = 0; i < mixer.rows.length; i++) {
        mixer.rows[i] = records[at + 1 + 2 * i] & PLACES;
        mixer.inputs[i] = records[at + 2 + 2 * i];
      }
      mixer.code(counter, 0, records[at]);
    }
    return bits;
  }
}

/** The same on every run. */
function randomBelow() {
  let state = 1;
  return (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

/** A sample of the recorders' bins, shuffled into one array. */
function pool(recorders) {
  const random = randomBelow();
  const { width } = recorders[0];
  const all = new Int16Array(width * recorders.reduce((sum, { count }) => sum + Math.min(count, MOST_BINS), 0));
  let filled = 0;
  for (const { records, count } of recorders) {
    const taken = Math.min(count, MOST_BINS);
    for (let i = 0; i < taken; i++, filled++) {
      const [from, to] = [width * Math.floor((i * count) / taken), width * random(filled + 1)];
      for (let k = 0; k < width; k++) {
        all[filled * width + k] = all[to + k];
        all[to + k] = records[from + k];
      }
    }
  }
  return all;
}

/** One pass of Adagrad. `shrinkage` is each weight's share of the prior for one bin. */
function descend(all, width, weights, squares, shrinkage, step) {
  for (let at = 0; at < all.length; at += width) {
    let sum = 0;
    for (let i = at + 1; i < at + width; i += 2) sum += weights[all[i] & PLACES] * all[i + 1];
    const error = (all[at] - 1 / (1 + Math.exp(-sum / UNIT))) / UNIT;
    for (let i = at + 1; i < at + width; i += 2) {
      if (all[i + 1] === 0) continue;
      const place = all[i] & PLACES;
      const gradient = error * all[i + 1] - shrinkage[place] * weights[place];
      squares[place] += gradient * gradient;
      weights[place] += (step * gradient) / Math.sqrt(squares[place]);
    }
  }
}

/** Starting weights for the bins of one element's recorders, in the form that a mixer takes. */
export function fit(recorders) {
  const { width, weights: model } = recorders[0];
  const all = pool(recorders);
  const uses = new Float64Array(model.length);
  for (let at = 0; at < all.length; at += width) {
    for (let i = at + 1; i < at + width; i += 2) uses[all[i] & PLACES] += Number(all[i + 1] !== 0);
  }
  const shrinkage = uses.map((count) => PRIOR / (count + PRIOR));
  const [weights, squares] = [new Float64Array(model.length), new Float64Array(model.length).fill(0.5)];
  for (let epoch = 1; epoch <= EPOCHS; epoch++)
    descend(all, width, weights, squares, shrinkage, epoch < EPOCHS ? STEP : STEP / 4);
  const stored = Int8Array.from(weights, (weight) => Math.min(Math.max(Math.round(32 * weight), -128), 127));
  return Buffer.from(stored.buffer).toString('base64');
}
