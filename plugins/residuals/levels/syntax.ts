import { type Coder, StreamError } from 'intralab/plugin';
import { type Scan, ScanOrder } from './scans.js';

function prefixOf(position: number): number {
  if (position < 4) return position;
  const magnitude = 31 - Math.clz32(position);
  return 2 * magnitude + ((position >> (magnitude - 1)) & 1);
}

function codeLastPrefix(coder: Coder, position: number, first: number, contexts: Uint8Array): number {
  const wanted = prefixOf(position);
  let prefix = 0;
  while (prefix < contexts.length && coder.bin(first + contexts[prefix], prefix < wanted ? 1 : 0)) prefix++;
  return prefix;
}

function codeLastSuffix(coder: Coder, position: number, prefix: number): number {
  if (prefix < 4) return prefix;
  const length = (prefix >> 1) - 1;
  const first = (2 + (prefix & 1)) << length;
  return first + coder.bypass(position - first, length);
}

/** coeff_abs_level_remaining, H.265 9.3.3.11: three steps of a Rice code, then steps that double. */
function codeRemainder(coder: Coder, value: number, rice: number): number {
  let first = 0;
  let length = rice;
  for (let steps = 1; coder.bypass(value >= first + (1 << length) ? 1 : 0, 1); steps++) {
    first += 1 << length;
    if (steps > 3 && ++length > 15) throw new StreamError('a coefficient is out of range');
  }
  return first + coder.bypass(value - first, length);
}

/** residual_coding, H.265 7.3.8.11. Levels are in scan order. */
export class LevelSyntax {
  /** By group place: whether the group has levels. */
  private readonly codedGroups = new Uint8Array(160);
  /** Scan positions and magnitudes of the current group's levels, in coding order. */
  private readonly positions = new Int32Array(16);
  private readonly magnitudes = new Int32Array(16);

  constructor(
    private readonly firstContext: number,
    private readonly signHiding: boolean,
  ) {}

  /** To write, pass the position of the last level. To read, pass levels that are all zero. Returns that position. */
  code(coder: Coder, scan: Scan, levels: Int16Array, lastPosition: number): number {
    const { codedGroups, positions, firstContext } = this;
    const last = this.codeLast(coder, scan, lastPosition);
    const lastGroup = last >> 4;
    let previousHadLarge = false;
    for (let group = lastGroup; group >= 0; group--) {
      const place = scan.groupPlaces[group];
      const neighbours = codedGroups[place + 1] + 2 * codedGroups[place + 16];
      const start = group << 4;
      const flagged = group > 0 && group < lastGroup;
      if (flagged) {
        let any = 0;
        for (let n = 0; n < 16; n++) any |= levels[start + n];
        if (!coder.bin(firstContext + scan.groupContext + (neighbours ? 1 : 0), any ? 1 : 0)) continue;
      }
      codedGroups[place] = 1;
      let count = 0;
      if (group === lastGroup) positions[count++] = last;
      const contexts = (group > 0 ? 64 : 0) + 16 * neighbours;
      for (let n = group === lastGroup ? (last & 15) - 1 : 15; n >= 0; n--) {
        const implied = n === 0 && flagged && count === 0;
        if (implied || coder.bin(firstContext + scan.significance[contexts + n], levels[start + n] ? 1 : 0))
          positions[count++] = start + n;
      }
      const set: number = (group > 0 ? scan.laterSet : 0) + (previousHadLarge ? 1 : 0);
      if (count > 0) previousHadLarge = this.codeGroup(coder, scan, levels, count, set);
    }
    for (let group = 0; group <= lastGroup; group++) codedGroups[scan.groupPlaces[group]] = 0;
    return last;
  }

  private codeLast(coder: Coder, scan: Scan, position: number): number {
    const swapped = scan.order === ScanOrder.vertical;
    let first = swapped ? scan.rowOf(position) : scan.columnOf(position);
    let second = swapped ? scan.columnOf(position) : scan.rowOf(position);
    const firstPrefix = codeLastPrefix(
      coder,
      first,
      this.firstContext,
      swapped ? scan.lastYContexts : scan.lastXContexts,
    );
    const secondPrefix = codeLastPrefix(
      coder,
      second,
      this.firstContext,
      swapped ? scan.lastXContexts : scan.lastYContexts,
    );
    first = codeLastSuffix(coder, first, firstPrefix);
    second = codeLastSuffix(coder, second, secondPrefix);
    return scan.positions[swapped ? first * scan.width + second : second * scan.width + first];
  }

  /** Magnitudes and signs of a group's levels; returns whether any greater-than-1 flag was set. */
  private codeGroup(coder: Coder, scan: Scan, levels: Int16Array, count: number, set: number): boolean {
    const { positions, magnitudes, firstContext } = this;
    let run = 1;
    let firstLarge = -1;
    let signs = 0;
    for (let i = 0; i < count; i++) {
      const level = levels[positions[i]];
      signs = 2 * signs + (level >>> 31);
      magnitudes[i] = 1;
      if (i >= 8) continue;
      if (coder.bin(firstContext + scan.greater1Context + 4 * set + run, Math.abs(level) > 1 ? 1 : 0)) {
        magnitudes[i] = 2;
        if (run > 0) firstLarge = i;
        run = 0;
      } else if (run > 0 && run < 3) run++;
    }
    if (firstLarge >= 0) {
      magnitudes[firstLarge] += coder.bin(
        firstContext + scan.greater2Context + set,
        Math.abs(levels[positions[firstLarge]]) > 2 ? 1 : 0,
      );
    }
    const hidden = this.signHiding && positions[0] - positions[count - 1] >= 4 ? 1 : 0;
    signs = coder.bypass(signs >> hidden, count - hidden) << hidden;

    let rice = 0;
    let sum = 0;
    for (let i = 0; i < count; i++) {
      let magnitude = magnitudes[i];
      if (magnitude === (i >= 8 ? 1 : i === firstLarge ? 3 : 2)) {
        magnitude += codeRemainder(coder, Math.abs(levels[positions[i]]) - magnitude, rice);
        if (magnitude > 3 << rice && rice < 4) rice++;
      }
      sum += magnitude;
      const negative = hidden && i === count - 1 ? sum & 1 : (signs >> (count - 1 - i)) & 1;
      levels[positions[i]] = negative ? -magnitude : magnitude;
    }
    return run === 0;
  }
}
