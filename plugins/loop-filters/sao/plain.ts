// Plain twins of the SAO kernels. An area starts at `first` in planes of one stride.

export interface PlainArea {
  readonly first: number;
  readonly stride: number;
  readonly width: number;
  readonly height: number;
}

/** Gives each sample a bin, or −1. */
export type Classify = (samples: Uint16Array, at: number) => number;

export function byEdge(step: number): Classify {
  const bins = [0, 1, -1, 2, 3];
  return (samples, at) =>
    bins[2 + Math.sign(samples[at] - samples[at - step]) + Math.sign(samples[at] - samples[at + step])];
}

export function byBand(bitDepth: number, firstBand = 0): Classify {
  return (samples, at) => ((samples[at] >> (bitDepth - 5)) - firstBand) & 31;
}

function forEachSample({ first, stride, width, height }: PlainArea, visit: (at: number) => void): void {
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) visit(first + y * stride + x);
}

/** For each bin, its samples and then the sum of their errors. */
export function statistics(
  source: Uint16Array,
  samples: Uint16Array,
  area: PlainArea,
  classify: Classify,
  binCount: number,
): Int32Array {
  const bins = new Int32Array(2 * binCount);
  forEachSample(area, (at) => {
    const bin = classify(samples, at);
    if (bin < 0) return;
    bins[2 * bin]++;
    bins[2 * bin + 1] += source[at] - samples[at];
  });
  return bins;
}

export function addOffsets(
  out: Uint16Array,
  samples: Uint16Array,
  area: PlainArea,
  classify: Classify,
  offsets: readonly number[],
  bitDepth: number,
): void {
  forEachSample(area, (at) => {
    out[at] = Math.min(Math.max(samples[at] + (offsets[classify(samples, at)] ?? 0), 0), (1 << bitDepth) - 1);
  });
}
