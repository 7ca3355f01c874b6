// The BD-rates of a run that is still going, by the same arithmetic as its results.
import type { Outcome } from '../jobs/job.js';
import type { Cell } from '../plan/jobs.js';
import type { Design } from '../plan/plan.js';
import { withoutRepeats } from '../results/repeats.js';
import { summarise } from '../results/summarise.js';

export interface InterimFigure {
  readonly variant: string;
  readonly against: string;
  /** Luma BD-rate in percent: the mean over `inputs` inputs. A clip counts with the frames that are done. */
  readonly bdRate: number;
  readonly inputs: number;
}

/** A long clip's figure is worked out again only once this much more of it is done. */
const GROWTH = 1.1;

/** Some frames of one input, at every QP and by every variant. */
interface Part {
  readonly input: InputState;
  missing: number;
}

interface InputState {
  readonly summary: Design['inputs'][number];
  readonly cells: Cell[];
  readonly parts: Part[];
  done: number;
  /** How many parts `rates` is from, and the BD-rate of each of the design's comparisons. */
  counted: number;
  rates: (number | null | undefined)[];
}

export class InterimRates {
  private readonly inputs: InputState[];
  /** By the key of a job that has yet to end. Equal inputs share their jobs. */
  private readonly waiting = new Map<string, Part[]>();
  private latest?: InterimFigure[];

  /** `outcomes` is the run's own map, which grows. */
  constructor(
    private readonly design: Design,
    private readonly outcomes: ReadonlyMap<string, Outcome>,
  ) {
    const distinct = withoutRepeats(design.inputs, (input) => input);
    this.inputs = distinct.map((summary) => ({ summary, cells: [], parts: [], done: 0, counted: 0, rates: [] }));
    const byName = new Map(this.inputs.map((input) => [input.summary.name, input]));
    for (const cell of design.cells) byName.get(cell.input)?.cells.push(cell);
    for (const input of this.inputs) this.divide(input);
  }

  /** To be called when a job's outcome has been added. */
  ended(key: string): void {
    for (const part of this.waiting.get(key) ?? []) {
      if (--part.missing > 0) continue;
      part.input.done++;
      this.latest = undefined;
    }
    this.waiting.delete(key);
  }

  /** Of the comparisons that have a figure yet. */
  figures(): InterimFigure[] {
    if (this.latest) return this.latest;
    for (const input of this.inputs) {
      const { done, counted, parts } = input;
      if (done > counted && (done === parts.length || done >= GROWTH * counted)) this.count(input);
    }
    this.latest = this.design.comparisons.flatMap(({ variant, against }, index) => {
      const rates = this.inputs.flatMap((input) => input.rates[index] ?? []);
      const bdRate = rates.reduce((sum, rate) => sum + rate, 0) / rates.length;
      return rates.length > 0 ? { variant, against, bdRate, inputs: rates.length } : [];
    });
    return this.latest;
  }

  /** Imported points and an outside encoder's jobs are of a whole clip, so a part of it cannot be set against them. */
  private divide(input: InputState): void {
    const counts = new Set(input.cells.map(({ jobs }) => jobs.length));
    const count = counts.size === 1 && this.design.imported.length === 0 ? [...counts][0] : 1;
    for (let i = 0; i < count; i++) input.parts.push({ input, missing: 0 });
    for (const { jobs } of input.cells) {
      for (const [index, { key }] of jobs.entries()) {
        if (this.outcomes.has(key)) continue;
        const part = input.parts[index % count];
        const parts = this.waiting.get(key) ?? [];
        parts.push(part);
        this.waiting.set(key, parts);
        part.missing++;
      }
    }
    input.done = input.parts.filter(({ missing }) => missing === 0).length;
  }

  private count(input: InputState): void {
    const { summary, parts } = input;
    const cells = input.cells.map((cell) => ({
      ...cell,
      jobs: cell.jobs.filter((_, index) => parts[index % parts.length].missing === 0),
    }));
    const imported = this.design.imported.filter((point) => point.input === summary.name);
    const { comparisons } = summarise({ ...this.design, inputs: [summary], cells, imported }, this.outcomes).summary;
    input.rates = comparisons.map(({ overall }) => overall.metrics.psnr_y?.bdRate);
    input.counted = input.done;
  }
}
