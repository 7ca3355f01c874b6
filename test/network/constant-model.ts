import { packModel } from '../../core/network/file.js';
import { convolution } from './models.js';

/** The file of a model that takes a vector, and gives these outputs whatever is in that. */
export function constantModel(channels, outputs) {
  const weights = new Int16Array(channels * outputs.length);
  const biases = Int32Array.from(outputs, (value) => 256 * value);
  const layers = [{ ...convolution(0, outputs.length, {}, { shift: 0 }), weights, biases }];
  const inputs = [{ name: 'in', channels, height: 1, width: 1, fractionBits: 8 }];
  return packModel({ inputs, layers, outputBits: 8 });
}
