// Plain twin of the deblocking kernel. In the helpers, `at` is the first sample past the edge and `step` crosses it.

export interface PlainPlane {
  readonly samples: Uint16Array;
  readonly stride: number;
  readonly width: number;
  readonly height: number;
  readonly isLuma: boolean;
  /** The standard's β and t_C. */
  readonly beta: number;
  readonly limit: number;
  readonly maxValue: number;
}

function clip(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

/** |a − 2b + c| for the three samples from `at` on. */
function curvature(samples: Uint16Array, at: number, step: number): number {
  return Math.abs(samples[at] - 2 * samples[at + step] + samples[at + 2 * step]);
}

function filterLuma(plane: PlainPlane, at: number, step: number, along: number): void {
  const { samples, beta } = plane;
  const end = at + 3 * along;
  const firstBefore = curvature(samples, at - step, -step);
  const firstAfter = curvature(samples, at, step);
  const lastBefore = curvature(samples, end - step, -step);
  const lastAfter = curvature(samples, end, step);
  if (firstBefore + firstAfter + lastBefore + lastAfter >= beta) return;
  if (isFlat(plane, at, step, firstBefore + firstAfter) && isFlat(plane, end, step, lastBefore + lastAfter)) {
    for (let i = at; i <= end; i += along) filterStrongly(plane, i, step);
    return;
  }
  const smooth = (beta + (beta >> 1)) >> 3;
  const before = firstBefore + lastBefore < smooth;
  const after = firstAfter + lastAfter < smooth;
  for (let i = at; i <= end; i += along) filterWeakly(plane, i, step, before, after);
}

function isFlat({ samples, beta, limit }: PlainPlane, at: number, step: number, bend: number): boolean {
  const p0 = samples[at - step];
  const q0 = samples[at];
  return (
    2 * bend < beta >> 2 &&
    Math.abs(samples[at - 4 * step] - p0) + Math.abs(samples[at + 3 * step] - q0) < beta >> 3 &&
    Math.abs(p0 - q0) < (5 * limit + 1) >> 1
  );
}

function filterStrongly(plane: PlainPlane, at: number, step: number): void {
  const { samples } = plane;
  const limit = 2 * plane.limit;
  const p2 = samples[at - 3 * step];
  const p1 = samples[at - 2 * step];
  const p0 = samples[at - step];
  const q0 = samples[at];
  const q1 = samples[at + step];
  const q2 = samples[at + 2 * step];
  const before = p1 + p0 + q0;
  const after = p0 + q0 + q1;
  samples[at - 3 * step] = clip((2 * samples[at - 4 * step] + 3 * p2 + before + 4) >> 3, p2 - limit, p2 + limit);
  samples[at - 2 * step] = clip((p2 + before + 2) >> 2, p1 - limit, p1 + limit);
  samples[at - step] = clip((p2 + 2 * before + q1 + 4) >> 3, p0 - limit, p0 + limit);
  samples[at] = clip((q2 + 2 * after + p1 + 4) >> 3, q0 - limit, q0 + limit);
  samples[at + step] = clip((q2 + after + 2) >> 2, q1 - limit, q1 + limit);
  samples[at + 2 * step] = clip((2 * samples[at + 3 * step] + 3 * q2 + after + 4) >> 3, q2 - limit, q2 + limit);
}

function filterWeakly(plane: PlainPlane, at: number, step: number, before: boolean, after: boolean): void {
  const { samples, limit, maxValue } = plane;
  const p1 = samples[at - 2 * step];
  const p0 = samples[at - step];
  const q0 = samples[at];
  const q1 = samples[at + step];
  const jump = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4;
  if (Math.abs(jump) >= 10 * limit) return;
  const change = clip(jump, -limit, limit);
  const half = limit >> 1;
  samples[at - step] = clip(p0 + change, 0, maxValue);
  samples[at] = clip(q0 - change, 0, maxValue);
  if (before) {
    const pull = (((samples[at - 3 * step] + p0 + 1) >> 1) - p1 + change) >> 1;
    samples[at - 2 * step] = clip(p1 + clip(pull, -half, half), 0, maxValue);
  }
  if (after) {
    const pull = (((samples[at + 2 * step] + q0 + 1) >> 1) - q1 - change) >> 1;
    samples[at + step] = clip(q1 + clip(pull, -half, half), 0, maxValue);
  }
}

function filterChroma(plane: PlainPlane, at: number, step: number, along: number): void {
  const { samples, limit, maxValue } = plane;
  for (let i = at; i < at + 4 * along; i += along) {
    const p0 = samples[i - step];
    const q0 = samples[i];
    const change = clip((4 * (q0 - p0) + samples[i - 2 * step] - samples[i + step] + 4) >> 3, -limit, limit);
    samples[i - step] = clip(p0 + change, 0, maxValue);
    samples[i] = clip(q0 - change, 0, maxValue);
  }
}

/** `isEdge` tells whether an edge of that kind starts at a sample. */
export function deblock(plane: PlainPlane, isUpright: boolean, isEdge: (x: number, y: number) => boolean): void {
  const { stride, width, height } = plane;
  const filter = plane.isLuma ? filterLuma : filterChroma;
  const [step, along] = isUpright ? [1, stride] : [stride, 1];
  for (let y = isUpright ? 0 : 8; y < height; y += isUpright ? 4 : 8) {
    for (let x = isUpright ? 8 : 0; x < width; x += isUpright ? 8 : 4) {
      if (isEdge(x, y)) filter(plane, y * stride + x, step, along);
    }
  }
}
