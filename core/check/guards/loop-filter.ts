// A filter's output may depend only on the picture that it is given and on the parameters that it codes.
import { Frame } from '../../codec/frame.js';
import { ActiveFilter } from '../../codec/loop-filters.js';
import { TOOLS } from '../../codec/setup.js';
import type { PluginContext } from '../../plugin/definition.js';
import type {
  FilterParameters,
  FilterPicture,
  FilterSearch,
  LoopFilter,
  PicturePlane,
} from '../../plugin/loop-filter.js';
import { at, Fault, PLANE_NAMES } from '../fault.js';
import { noiseAt, withNoiseIn } from '../noise.js';
import { read, write } from '../tape.js';
import { override } from '../wrap.js';
import { requireUnchanged } from './planes.js';

type Signalled = FilterParameters<unknown, unknown>;
/** The samples of each plane, margins included. */
type Output = readonly Uint16Array[];

const snapshot = (planes: readonly PicturePlane[]): Output => planes.map(({ samples }) => samples.slice());

function restore(planes: readonly PicturePlane[], saved: Output): void {
  for (const [index, { samples }] of planes.entries()) samples.set(saved[index]);
}

class FilterExaminer {
  private readonly maxValue: number;

  constructor(
    private readonly filter: LoopFilter,
    private readonly context: PluginContext<unknown>,
  ) {
    this.maxValue = (1 << context.format.bitDepth) - 1;
  }

  /** A filter that is shown blocks may use up what it has gathered, so its `apply` cannot be repeated. */
  private get isRepeatable(): boolean {
    return this.filter.visit === undefined;
  }

  /** Changes nothing but what the filter keeps from a search. */
  examineSearch(search: FilterSearch, isCarried: boolean): void {
    const { filter } = this;
    const find = () => at('search()', () => filter.search?.(search));
    const { picture, ctus = [] } = requireUnchanged('search()', search.planes, search.source, find) ?? {};
    const found = { picture, ctus };
    const expected = this.isRepeatable && this.stableOutput(search, found);
    const received = this.send(search, found, isCarried);
    if (!expected) return;
    const advice =
      'Send all that apply() needs in codePicture() or codeCtu(), and go on with the value that each element returns';
    const change = at("apply() with the decoder's parameters", () =>
      this.describeChange(search, expected, this.output(search, received)),
    );
    if (change)
      throw new Fault(
        'encoder and decoder disagree',
        `apply(): with the parameters as the decoder reads them, ${change}. ${advice}`,
      );
    // What the headers carry has not been copied, and a second search may overwrite it.
    if (isCarried) return;
    const leak = withNoiseIn(search.source, this.maxValue, () => {
      find();
      return this.describeChange(search, expected, this.output(search, received));
    });
    if (!leak) return;
    throw new Fault(
      'reads the source',
      `apply(): uses what search() saw. With the same parameters but another original, ${leak}. The decoder has only the parameters`,
    );
  }

  examineApply(picture: FilterPicture, parameters: Signalled): void {
    if (!this.isRepeatable) return;
    const expected = this.stableOutput(picture, parameters);
    const change = this.describeChange(picture, expected, this.output(picture, parameters, true));
    if (!change) return;
    throw new Fault(
      'reads a sample that it may not',
      `apply(): reads outside the picture. When that is altered, ${change}. picture.copy() repeats the edges 8 samples outwards`,
    );
  }

  requireRange(picture: FilterPicture): void {
    const { planes } = picture;
    const found = this.findSample(picture, (plane, index) => planes[plane].samples[index] > this.maxValue);
    if (!found) return;
    const signed = (planes[found.plane].samples[found.index] << 16) >> 16;
    throw new Fault('sample out of range', `apply(): ${found.name} is ${signed}, outside 0 to ${this.maxValue}`);
  }

  /** The parameters as the decoder reads them. */
  private send({ ctus }: FilterPicture, found: Signalled, isCarried: boolean): Signalled {
    const [writer, reader] = [0, 1].map(() => new ActiveFilter('', this.filter, isCarried));
    writer.picture = found.picture;
    writer.ctus = [...found.ctus];
    if (isCarried) reader.picture = found.picture;
    for (const ctu of ctus) {
      const methods = (['codePicture', 'codeCtu'] as const).filter(
        (key) => this.filter[key] && (key === 'codeCtu' || ctu.index === 0),
      );
      const where = `${methods.join('() and ')}(), coding tree unit at (${ctu.x}, ${ctu.y})`;
      at(where, () => {
        const { bins } = write((coder) => writer.code(coder, ctu));
        read(`${where}: ${bins.length} bin(s) are written`, bins, (coder) => reader.code(coder, ctu));
      });
    }
    return reader;
  }

  private stableOutput(picture: FilterPicture, parameters: Signalled): Output {
    const [first, second] = [0, 1].map(() => at('apply()', () => this.output(picture, parameters)));
    const change = this.describeChange(picture, first, second);
    if (change) throw new Fault('hidden state or randomness', `apply(): on the same input, ${change}`);
    return first;
  }

  /** What `apply` makes of the picture, which is then put back. */
  private output(picture: FilterPicture, parameters: Signalled, hasNoiseOutside = false): Output {
    const { planes, ctus } = picture;
    const before = snapshot(planes);
    const addNoise = ({ samples }: PicturePlane): void => {
      for (let i = 0; hasNoiseOutside && i < samples.length; i++) samples[i] = noiseAt(i) & this.maxValue;
    };
    for (const [index, plane] of planes.entries()) {
      const { samples, origin, stride, width, height } = plane;
      addNoise(plane);
      for (let row = origin; row < origin + height * stride; row += stride)
        samples.set(before[index].subarray(row, row + width), row);
    }
    const copy = (plane: number): PicturePlane => {
      addNoise(picture.copy(plane));
      return picture.copy(plane);
    };
    this.filter.apply({ planes, ctus, copy }, parameters);
    const after = snapshot(planes);
    restore(planes, before);
    return after;
  }

  private describeChange(picture: FilterPicture, first: Output, second: Output): string | undefined {
    const found = this.findSample(picture, (plane, index) => first[plane][index] !== second[plane][index]);
    return found && `${found.name} goes from ${first[found.plane][found.index]} to ${second[found.plane][found.index]}`;
  }

  private findSample({ planes }: FilterPicture, isIt: (plane: number, index: number) => boolean) {
    const { ctuSize } = this.context.resolve(Frame);
    for (const [plane, { origin, stride, width, height, shift }] of planes.entries()) {
      for (let y = 0; y < height; y++) {
        for (let x = 0, index = origin + y * stride; x < width; x++, index++) {
          if (!isIt(plane, index)) continue;
          const unit = `coding tree unit at (${(x << shift) & -ctuSize}, ${(y << shift) & -ctuSize})`;
          return { plane, index, name: `${PLANE_NAMES[plane]} sample (${x}, ${y}) of the ${unit}` };
        }
      }
    }
    return undefined;
  }
}

export function guardLoopFilter(filter: LoopFilter, context: PluginContext<unknown>): LoopFilter {
  const examiner = new FilterExaminer(filter, context);
  const { search } = override(filter, {});
  const guard: LoopFilter = override(filter, {
    search:
      search &&
      ((picture) => {
        const { loopFilters } = context.resolve(TOOLS);
        examiner.examineSearch(
          picture,
          loopFilters.some(({ product, isCarried }) => product === guard && isCarried),
        );
        picture.restart();
        picture.looking.take();
        picture.adapting.take();
        return search(picture);
      }),
    apply(picture, parameters) {
      at('apply()', () => {
        examiner.examineApply(picture, parameters);
        filter.apply(picture, parameters);
      });
      examiner.requireRange(picture);
    },
  });
  return guard;
}
