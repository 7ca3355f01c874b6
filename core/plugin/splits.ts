import type { Split } from './partitioner.js';

/** Why a split cannot divide a node of this size, or undefined if it can. */
export function splitProblem(split: Split, width: number, height: number): string | undefined {
  if (split.parts.length < 2) return 'has fewer than two parts; offer NO_SPLIT to leave a node whole';
  const columns = width / 4;
  const owners = new Int32Array((columns * height) / 4).fill(-1);
  for (const [index, part] of split.parts.entries()) {
    const [x, y, w, h] = [part[0] * width, part[1] * height, part[2] * width, part[3] * height];
    const described = `part ${index} (${w}×${h} at ${x},${y})`;
    if (![w, h].every((side) => [4, 8, 16, 32, 64, 128].includes(side))) {
      return `makes ${described}, whose sides are not powers of two from 4`;
    }
    if (x < 0 || y < 0 || x % 4 !== 0 || y % 4 !== 0 || x + w > width || y + h > height) {
      return `does not tile its parent: ${described} is outside it or off the 4×4 grid`;
    }
    for (let row = y / 4; row < (y + h) / 4; row++) {
      for (let column = x / 4; column < (x + w) / 4; column++) {
        const owner = owners[row * columns + column];
        if (owner >= 0) return `does not tile its parent: ${described} overlaps part ${owner}`;
        owners[row * columns + column] = index;
      }
    }
  }
  const hole = owners.indexOf(-1);
  if (hole >= 0) {
    return `does not tile its parent: no part covers sample ${4 * (hole % columns)},${4 * Math.floor(hole / columns)}`;
  }
  const early = owners.find(
    (owner, cell) => (cell % columns > 0 && owners[cell - 1] > owner) || owners[cell - columns] > owner,
  );
  return early === undefined ? undefined : `lists part ${early} before a part above it or left of it`;
}

/** The same for a split into strips: equal parts, side by side or stacked, of at least 16 samples. */
export function stripsProblem({ parts }: Split, width: number, height: number): string | undefined {
  const share = 1 / parts.length;
  const isStacked = parts.every((part, i) => String(part) === String([0, i * share, 1, share]));
  const isSideBySide = parts.every((part, i) => String(part) === String([i * share, 0, share, 1]));
  if (![2, 4, 8, 16].includes(parts.length) || !(isStacked || isSideBySide)) {
    return 'is not 2, 4, 8 or 16 equal strips in order';
  }
  const isTooThin = (isStacked ? height : width) < parts.length || width * height < 16 * parts.length;
  return isTooThin ? 'makes strips of under 16 samples' : undefined;
}
