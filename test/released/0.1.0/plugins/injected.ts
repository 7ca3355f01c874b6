// A class whose services are injected. It has a mode for luma, and one for chroma that reads the luma under the block.
import {
  type Block,
  type Channel,
  definePredictor,
  FORMAT,
  inject,
  injectable,
  KERNELS,
  type Kernels,
  OPTIONS,
  type Predictor,
  REPORT,
  type ReferenceLine,
  type Report,
  type SampleBuffer,
  type SampleFormat,
  z,
} from 'intralab/plugin';

const options = z.object({ weight: z.int().min(0).max(64).default(24).describe("DC's share, in 64ths") });

@injectable()
class Mixture implements Predictor {
  readonly modes = [{ name: 'mixture' }, { name: 'follow-luma' }];
  private readonly flat: SampleBuffer;

  constructor(
    @inject(KERNELS) private readonly kernels: Kernels,
    @inject(FORMAT) private readonly format: SampleFormat,
    @inject(OPTIONS) private readonly settings: z.output<typeof options>,
    @inject(REPORT) private readonly report: Report,
  ) {
    this.flat = kernels.createBuffer();
  }

  offers(_width: number, _height: number, channel: Channel): readonly number[] {
    return channel === 'luma' ? [0] : [1];
  }

  predict(mode: number, block: Block, line: ReferenceLine, out: SampleBuffer): void {
    this.kernels.planar(line, false, out);
    this.kernels.dc(line, false, this.flat);
    this.kernels.blend(out, this.flat, this.settings.weight, block.width * block.height);
    if (block.channel === 'chroma') this.addLumaDetail(block, out);
    this.report(this.modes[mode].name);
  }

  private addLumaDetail({ x, y, width, height, plane, planes }: Block, out: SampleBuffer): void {
    const { samples, origin, stride } = planes[0];
    const scale = this.format.chroma === '420' ? 2 : 1;
    const maxValue = (1 << this.format.bitDepth) - 1;
    const first = origin + scale * (y * stride + x);
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        const detail = (samples[first + scale * (row * stride + column)] - samples[first]) >> 4;
        const value = out.samples[row * width + column] + (plane === 1 ? -detail : detail);
        out.samples[row * width + column] = Math.min(Math.max(value, 0), maxValue);
      }
    }
  }
}

export default definePredictor({
  name: 'released-injected',
  version: '1',
  description: 'Planar mixed with DC, and for chroma some of the detail of luma',
  options,
  create: ({ resolve }) => resolve(Mixture),
});
