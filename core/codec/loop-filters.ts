import { Heap } from '../kernels/heap.js';
import type { Picture } from '../picture/picture.js';
import type { Ctu, FilterParameters, FilterPicture, LoopFilter, PicturePlane } from '../plugin/loop-filter.js';
import type { Coder } from '../plugin/syntax.js';
import { inject, injectable } from '../plugin/tokens.js';
import type { CodedBlock } from './coded-block.js';
import { Frame, MARGIN } from './frame.js';
import { TOOLS, type Tools } from './setup.js';

/** One filter, with its parameters for the current picture. */
export class ActiveFilter implements FilterParameters<unknown, unknown> {
  picture: unknown = undefined;
  ctus: unknown[] = [];

  constructor(
    readonly name: string,
    readonly filter: LoopFilter,
    readonly isCarried: boolean,
  ) {}

  /** Whatever the filter sends just before a coding tree unit. The encoder keeps its own objects, whose identity may matter. */
  code(coder: Coder, ctu: Ctu): void {
    const { filter } = this;
    if (ctu.index === 0 && !this.isCarried) {
      const coded = filter.codePicture?.(coder, this.picture);
      this.picture ??= coded;
    }
    const coded = filter.codeCtu?.(coder, this.ctus[ctu.index], ctu, this);
    this.ctus[ctu.index] ??= coded;
  }
}

/** The codec's loop filters, and the picture as they see it. */
@injectable()
export class LoopFilters implements FilterPicture {
  readonly all: readonly ActiveFilter[];
  readonly planes: readonly PicturePlane[];
  ctus: Ctu[] = [];
  private readonly visitors: readonly LoopFilter[];
  private copies: readonly PicturePlane[] | undefined;

  constructor(
    @inject(TOOLS) { loopFilters }: Tools,
    @inject(Heap) private readonly heap: Heap,
    @inject(Frame) private readonly frame: Frame,
  ) {
    this.all = loopFilters.map(({ name, product, isCarried }) => new ActiveFilter(name, product, isCarried));
    this.visitors = loopFilters.flatMap(({ product }) => (product.visit ? [product] : []));
    this.planes = frame.planes;
  }

  /** `carried` has the parameters that a stream's headers gave. */
  beginPicture(carried: Readonly<Record<string, unknown>> = {}): void {
    this.ctus = [];
    for (const active of this.all) {
      active.picture = active.isCarried ? carried[active.name] : undefined;
      active.ctus = [];
    }
  }

  /** Call for each coding tree unit, once the frame has moved to it. */
  beginCtu(): Ctu {
    const { frame, ctus } = this;
    const { ctu: index, ctusWide, sliceStart } = frame;
    const startsSlice = index === sliceStart;
    ctus.push({
      index,
      x: frame.ctuX(index),
      y: frame.ctuY(index),
      slice: index === 0 ? 0 : ctus[index - 1].slice + (startsSlice ? 1 : 0),
      startsSlice,
      left: index % ctusWide > 0 && !startsSlice ? index - 1 : -1,
      above: index - ctusWide >= sliceStart ? index - ctusWide : -1,
    });
    return ctus[index];
  }

  visit(block: CodedBlock): void {
    for (let i = 0; i < this.visitors.length; i++) this.visitors[i].visit?.(block);
  }

  /** A filter may take this off its picture, as it does the other members. */
  readonly copy = (plane: number): PicturePlane => {
    this.copies ??= this.frame.createPlanes(this.heap.samples(this.planes[0].samples.length).samples);
    const { samples, origin, stride, width, height } = this.copies[plane];
    samples.set(this.planes[plane].samples.subarray(origin, origin + height * stride), origin);
    for (let row = origin; row < origin + height * stride; row += stride) {
      for (let i = 1; i <= MARGIN; i++) {
        samples[row - i] = samples[row];
        samples[row + width - 1 + i] = samples[row + width - 1];
      }
    }
    const [top, bottom] = [origin - MARGIN, origin + (height - 1) * stride - MARGIN];
    for (let i = 1; i <= MARGIN; i++) {
      samples.copyWithin(top - i * stride, top, top + width + 2 * MARGIN);
      samples.copyWithin(bottom + i * stride, bottom, bottom + width + 2 * MARGIN);
    }
    return this.copies[plane];
  };

  /** The frame as a picture of its own, at the coded size. */
  takePicture(): Picture {
    const planes = this.planes.map(({ samples: from, origin, stride, width, height }) => {
      const samples = new Uint16Array(width * height);
      for (let y = 0; y < height; y++)
        samples.set(from.subarray(origin + y * stride, origin + y * stride + width), y * width);
      return { width, height, samples };
    });
    return { planes };
  }
}
