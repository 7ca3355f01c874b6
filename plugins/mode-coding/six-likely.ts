// H.266's signalling of modes (8.4.2, 8.4.3). Planar always leads the list of likely modes (MPM) and has a flag of its
// own. The other five are the directions of two neighbours, and those next to them.
import {
  ALL_SIDES,
  defineModeCoding,
  type KnownMode,
  LAYOUT,
  type LikelyList,
  type ModeTable,
  NO_SPLIT,
} from 'intralab/plugin';
import { fourChromaModes } from '../shared/chroma-modes.js';
import { vvcContexts } from '../vvc-contexts.js';

function listAroundNone(likely: LikelyList, table: ModeTable): void {
  likely.add(table.dc);
  likely.add(table.vertical);
  likely.add(table.horizontal);
  // Four steps among 65 directions, and the same angle among fewer.
  const steps = table.fan.length >> 4;
  if (steps === 0) return;
  likely.add(table.turn(table.vertical, -steps));
  likely.add(table.turn(table.vertical, steps));
}

function listAroundOne(likely: LikelyList, mode: KnownMode, table: ModeTable): void {
  likely.add(mode);
  for (let steps = 1; steps <= 2; steps++) {
    likely.add(table.turn(mode, -steps));
    likely.add(table.turn(mode, steps));
  }
}

function listAroundTwo(likely: LikelyList, left: KnownMode, above: KnownMode, table: ModeTable): void {
  likely.add(left);
  likely.add(above);
  const difference = table.placeInFan(above) - table.placeInFan(left);
  const low = difference > 0 ? left : above;
  const high = difference > 0 ? above : left;
  const apart = Math.abs(difference);
  if (apart === 1) {
    likely.add(table.turn(low, -1));
    likely.add(table.turn(high, 1));
    likely.add(table.turn(low, -2));
  } else if (apart >= table.fan.length - 3) {
    likely.add(table.turn(low, 1));
    likely.add(table.turn(high, -1));
    likely.add(table.turn(low, 2));
  } else if (apart === 2) {
    likely.add(table.turn(low, 1));
    likely.add(table.turn(low, -1));
    likely.add(table.turn(high, 1));
  } else {
    likely.add(table.turn(low, -1));
    likely.add(table.turn(low, 1));
    likely.add(table.turn(high, -1));
  }
}

/** A neighbour's mode if it has a direction. One that is neither that nor planar nor DC goes straight into the list. */
function takeDirected(likely: LikelyList, mode: KnownMode | undefined): KnownMode | undefined {
  if (mode === undefined || mode.direction !== undefined) return mode;
  if (mode.role === undefined) likely.add(mode);
  return undefined;
}

export default defineModeCoding({
  name: 'six-likely',
  version: '1',
  description: "H.266's six likely modes, with a flag for planar",
  sides: ALL_SIDES,
  create({ qp, syntax, resolve }) {
    const { ctuSize } = resolve(LAYOUT);
    const likelyFlag = syntax.flag(vvcContexts(qp, [45], [6]));
    const notPlanarFlag = syntax.flag(vvcContexts(qp, [13, 28], [1, 5]));
    const placeIndex = syntax.unary([]);
    return {
      likelyCount: 6,
      leftOf: (region) => region.regionAt(region.x - 1, region.y + region.height - 1, 'luma'),
      aboveOf: (region) =>
        region.y % ctuSize === 0 ? undefined : region.regionAt(region.x + region.width - 1, region.y - 1, 'luma'),
      listLikely(likely, leftMode, aboveMode, table) {
        likely.add(table.planar);
        const left = takeDirected(likely, leftMode);
        const above = takeDirected(likely, aboveMode);
        const either = left ?? above;
        if (left && above && left !== above) listAroundTwo(likely, left, above, table);
        else if (either) listAroundOne(likely, either, table);
        else listAroundNone(likely, table);
      },
      codeIsLikely: (coder, isLikely) => likelyFlag.code(coder, isLikely),
      codePlace(coder, place, { modes, count }, region) {
        // Planar is missing from the list of a farther line.
        if (modes[0].role !== 'planar' || count === 1) return placeIndex.code(coder, place, count);
        if (!notPlanarFlag.code(coder, place > 0, region.strips === NO_SPLIT ? 1 : 0)) return 0;
        return 1 + placeIndex.code(coder, place - 1, count - 1);
      },
      ...fourChromaModes(syntax, vvcContexts(qp, [34], [5])[0]),
    };
  },
});
