import type { Mode } from 'intralab/plugin';

/** Slopes in 32nds, from straight to diagonal: HEVC's for 33 directions, VVC's for 65. */
const SLOPES = {
  33: [0, 2, 5, 9, 13, 17, 21, 26, 32],
  65: [0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26, 29, 32],
};

/** With `true`, wide slopes are the rounded reciprocals of the ordinary ones. H.266 has 86 where that gives 85. */
export type WideAngles = boolean | 'h266';

/** The slope of the diagonal of the most oblong block, 32×4. */
const WIDEST = 256;

export interface AngularMode extends Mode {
  readonly fromLeft: boolean;
  readonly slope: number;
  /** Lower comes first when a block size has fewer modes: straight, then diagonal, then ever finer steps between. */
  readonly fineness: number;
}

function finenessOf(index: number, last: number): number {
  return index === 0 ? 0 : last / (index & -index);
}

function wideSlope(ordinary: number, wideAngles: WideAngles): number {
  return wideAngles === 'h266' && ordinary === 12 ? 86 : ((1024 + (ordinary >> 1)) / ordinary) | 0;
}

/** H.266's slope, up to 30 modes away from a straight one. The diagonal is 16 away, and wide angles follow it. */
export function h266Slope(steps: number): number {
  return steps <= 16 ? SLOPES[65][steps] : wideSlope(SLOPES[65][32 - steps], 'h266');
}

/** The `count` coarsest of some modes, or all of them. */
export function coarsest(modes: readonly AngularMode[], indices: number[], count: number | undefined): number[] {
  return indices.sort((a, b) => modes[a].fineness - modes[b].fineness || b - a).slice(0, count);
}

/** Clockwise from below-left. Wide angles continue both ends. */
export function angularModes(directions: 33 | 65, wideAngles: WideAngles): AngularMode[] {
  const slopes = SLOPES[directions];
  const last = slopes.length - 1;
  const ordinary = slopes.map((slope, index) => ({ slope, fineness: finenessOf(index, last) }));
  const inward = ordinary.slice(1).map(({ slope, fineness }) => ({ slope: -slope, fineness }));
  const wide = ordinary
    .slice(1, -1)
    .map(({ slope, fineness }) => ({ slope: wideSlope(slope, wideAngles), fineness }))
    .filter(({ slope }) => wideAngles && slope <= WIDEST);
  const side = [...inward.reverse(), ...ordinary, ...wide.reverse()];
  // The up-left diagonal belongs to both sides; it is taken from above.
  const rays = [
    ...side
      .slice(1)
      .reverse()
      .map((entry) => ({ ...entry, fromLeft: true })),
    ...side.map((entry) => ({ ...entry, fromLeft: false })),
  ];
  return rays.map((ray, index) => {
    const direction = ray.fromLeft ? { dx: -32, dy: ray.slope } : { dx: ray.slope, dy: -32 };
    // The standards number the ordinary directions from 2, and the wide ones before them from −1 downwards.
    const number = index - wide.length + (index < wide.length ? 0 : 2);
    return { ...ray, name: `${number} (${direction.dx}, ${direction.dy})`, direction };
  });
}

let signalled: readonly AngularMode[] | undefined;

/** The 65 directions that H.266 signals. They are always the same objects, so they identify `vvc-intra`. */
export function h266Directions(): readonly AngularMode[] {
  signalled ??= angularModes(65, false);
  return signalled;
}

/** With wide angles, the directions of a block run from one end of its rising diagonal to the other. */
export function fitsShape({ fromLeft, slope }: AngularMode, width: number, height: number): boolean {
  return fromLeft ? slope * width <= 32 * height : slope * height <= 32 * width;
}
