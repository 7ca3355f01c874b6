// Chooses a palette's colours. The original's are gathered into clusters, the commonest first. A cluster then takes
// over a known colour, or gets a new one, or is left to its neighbours and to escapes. Costs are in bits.
import { capacityOf, inPlane, type Patch, sampleOf } from './block.js';
import { distance, type Tally } from './tally.js';

/** Roughly what it takes to name a known colour, and an escaped sample in one plane. */
const REUSE_BITS = 3;
const ESCAPE_BITS = 7;
/** A patch with this many times more clusters than a palette holds is no graphic. */
const HOPELESS = 3;

export class Cluster {
  count = 0;
  private readonly sums = [0, 0, 0];

  add(colour: number, count: number): void {
    this.count += count;
    for (let plane = 0; plane < 3; plane++) this.sums[plane] += count * sampleOf(colour, plane);
  }

  get mean(): number {
    let colour = 0;
    for (let plane = 0; plane < 3; plane++) colour |= inPlane(Math.round(this.sums[plane] / this.count), plane);
    return colour;
  }
}

export interface Choice {
  readonly reused: number[];
  readonly colours: number[];
}

/** The place of the nearest of some colours, and its squared distance. */
function nearest(
  colour: number,
  among: readonly number[],
  planes: readonly number[],
): { place: number; error: number } {
  let place = -1;
  let error = Infinity;
  for (let i = 0; i < among.length; i++) {
    const own = distance(colour, among[i], planes);
    if (own >= error) continue;
    place = i;
    error = own;
  }
  return { place, error };
}

/** A colour starts a cluster if its squared distance from all others' seeds is over `reach`. */
function gather(patch: Patch, { colours, counts }: Tally, reach: number): Cluster[] {
  const seeds: number[] = [];
  for (const i of [...colours.keys()].sort((a, b) => counts[b] - counts[a])) {
    if (nearest(colours[i], seeds, patch.planes).error > reach) seeds.push(colours[i]);
    if (seeds.length > HOPELESS * capacityOf(patch)) return [];
  }
  const clusters = seeds.map(() => new Cluster());
  for (let i = 0; i < colours.length; i++)
    clusters[nearest(colours[i], seeds, patch.planes).place].add(colours[i], counts[i]);
  return clusters.sort((a, b) => b.count - a.count);
}

/** `lambda` is the squared error that one bit is worth. Gives no colours where a palette has no chance. */
export function chooseColours(patch: Patch, tally: Tally, bitDepth: number, lambda: number, reach: number): Choice {
  const { planes, known } = patch;
  const reused: number[] = [];
  const fresh: number[] = [];
  const taken: number[] = [];
  for (const { mean, count } of gather(patch, tally, reach)) {
    if (taken.length === capacityOf(patch)) break;
    const old = nearest(mean, known, planes);
    const ifReused = reused.includes(old.place) ? Infinity : (count * old.error) / lambda + REUSE_BITS;
    const ifNew = planes.length * bitDepth + 1;
    const ifLeft = count * Math.min(nearest(mean, taken, planes).error / lambda, planes.length * ESCAPE_BITS);
    if (ifLeft <= Math.min(ifReused, ifNew)) continue;
    if (ifReused <= ifNew) reused.push(old.place);
    else fresh.push(mean);
    taken.push(ifReused <= ifNew ? known[old.place] : mean);
  }
  reused.sort((a, b) => a - b);
  return { reused, colours: [...reused.map((place) => known[place]), ...fresh] };
}
