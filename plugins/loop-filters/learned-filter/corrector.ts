// Runs the network over a picture, in tiles that overlap by as much as it reaches.

import type { Layout, Model, Network, PicturePlane } from 'intralab/plugin';
import { clamp } from '../../shared/clamp.js';
import { stepOf } from '../../shared/quantiser-step.js';
import { checkChannels, inSteps } from './inputs.js';

const INPUT_BITS = 8;
const OUTPUT_BITS = 10;
/** No correction is larger than two steps. */
const MOST_OUTPUT = 2 << OUTPUT_BITS;
/** A larger tile spends less on its margins, but falls out of the processor's cache. */
const LARGEST_TILE = 128;

export class Corrector {
  private readonly network: Network;
  private readonly reach: number;
  private readonly tileWidth: number;
  private readonly tileHeight: number;
  private readonly quantiserStep: number;
  private readonly inputBySample: Int16Array;
  private readonly corrections: Int16Array;

  constructor(model: Model, { width, height }: Layout, qp: number, bitDepth: number) {
    checkChannels(model.inputs, model.output);
    const { reach } = model;
    let most = LARGEST_TILE;
    while (most > 8 && !model.fits({ width: most + 2 * reach, height: most + 2 * reach })) most >>= 1;
    [this.tileWidth, this.tileHeight] = [width, height].map((side) => Math.ceil(side / Math.ceil(side / most)));
    const size = { width: this.tileWidth + 2 * reach, height: this.tileHeight + 2 * reach };
    this.network = model.createNetwork({ inputBits: INPUT_BITS, outputBits: OUTPUT_BITS, size });
    const { output } = this.network;
    if (output.width < this.tileWidth || output.height < this.tileHeight) {
      throw new Error('the model must give one channel, at the resolution of its input');
    }

    this.reach = reach;
    this.quantiserStep = stepOf(qp, bitDepth);
    this.inputBySample = new Int16Array(1 << bitDepth).map((_, sample) =>
      clamp(Math.round((1 << INPUT_BITS) * inSteps(sample, qp, bitDepth)), -32_768, 32_767),
    );
    this.corrections = new Int16Array(width * height);
  }

  /** What the network would add to each sample, in 64ths, row after row. It lasts until the next call. */
  run(luma: PicturePlane): Int16Array {
    for (let top = 0; top < luma.height; top += this.tileHeight) {
      for (let left = 0; left < luma.width; left += this.tileWidth) {
        this.fillInput(luma, left - this.reach, top - this.reach);
        this.network.run();
        this.takeOutput(luma, left, top);
      }
    }
    return this.corrections;
  }

  /** Past the picture's edges, its last samples repeat. */
  private fillInput({ samples, origin, stride, width, height }: PicturePlane, left: number, top: number): void {
    const { inputBySample } = this;
    const { values, step, width: across, height: down } = this.network.inputs[0];
    for (let y = 0, at = 0; y < down; y++) {
      const row = origin + clamp(top + y, 0, height - 1) * stride;
      for (let x = 0; x < across; x++, at += step)
        values[at] = inputBySample[samples[row + clamp(left + x, 0, width - 1)]];
    }
  }

  /** The tile lies in the middle of the output, which has a margin if the convolutions are padded. */
  private takeOutput({ width, height }: PicturePlane, left: number, top: number): void {
    const { corrections, tileWidth, tileHeight, quantiserStep } = this;
    const { values, step, width: across, height: down } = this.network.output;
    const first = ((down - tileHeight) >> 1) * across + ((across - tileWidth) >> 1);
    for (let y = 0; y < Math.min(tileHeight, height - top); y++) {
      for (let x = 0, end = Math.min(tileWidth, width - left); x < end; x++) {
        const output = clamp(values[(first + y * across + x) * step], -MOST_OUTPUT, MOST_OUTPUT);
        const correction = (output * quantiserStep + (1 << (OUTPUT_BITS - 1))) >> OUTPUT_BITS;
        corrections[(top + y) * width + left + x] = clamp(correction, -32_768, 32_767);
      }
    }
  }
}
