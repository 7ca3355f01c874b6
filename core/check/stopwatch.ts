// Times the calls that an encoder makes into a plugin.
import type { Block } from '../plugin/block.js';
import { everyMethod, type Method } from './wrap.js';

export interface PluginTime {
  /** Nanoseconds in all of the plugin's methods and what they call, for each luma sample of the picture. */
  readonly perPictureSample: number;
  /** Nanoseconds in `predict` for each sample that it wrote; the search predicts each sample many times. */
  readonly perPredictedSample: number | undefined;
}

/** Milliseconds that pass between two readings of the clock with nothing in between. */
function clockCost(): number {
  const count = 2000;
  const means = Array.from({ length: 10 }, () => {
    let total = 0;
    for (let i = 0; i < count; i++) total -= performance.now() - performance.now();
    return total / count;
  });
  return Math.min(...means);
}

export class Stopwatch {
  private readonly all = { milliseconds: 0, calls: 0 };
  private readonly predicting = { milliseconds: 0, calls: 0 };
  private predictedSamples = 0;
  private isRunning = false;

  readonly wrappers = everyMethod((name, method) => this.time(name, method));

  /** The time since the last lap, in which a picture of this many luma samples was coded. */
  lap(pictureSamples: number): PluginTime {
    const cost = clockCost();
    const [all, predicting] = [this.all, this.predicting].map((total) => {
      const nanoseconds = 1e6 * Math.max(total.milliseconds - total.calls * cost, 0);
      total.milliseconds = total.calls = 0;
      return nanoseconds;
    });
    const perPredictedSample = this.predictedSamples > 0 ? predicting / this.predictedSamples : undefined;
    this.predictedSamples = 0;
    return { perPictureSample: all / pictureSamples, perPredictedSample };
  }

  private time(key: string, method: Method): Method {
    const totals = key === 'predict' ? [this.all, this.predicting] : [this.all];
    return (a, b, c, d, e) => {
      if (this.isRunning) return method(a, b, c, d, e);
      this.isRunning = true;
      const start = performance.now();
      const result = method(a, b, c, d, e);
      const elapsed = performance.now() - start;
      this.isRunning = false;
      for (const total of totals) {
        total.milliseconds += elapsed;
        total.calls++;
      }
      if (key === 'predict') this.predictedSamples += (b as Block).width * (b as Block).height;
      return result;
    };
  }
}
