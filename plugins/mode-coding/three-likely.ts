// HEVC's mode coding (H.265 8.4.2, 8.4.3): three likely modes from the left and the upper neighbour, and four fixed chroma
// modes besides luma's. A predictor may ask for a list of six, which looks further along both sides.
import { defineModeCoding, type KnownMode, LAYOUT, type LikelyList, type ModeTable, PREDICTORS } from 'intralab/plugin';
import { fourChromaModes } from '../shared/chroma-modes.js';

function addBeside(likely: LikelyList, table: ModeTable, mode: KnownMode, steps: number): void {
  if (mode.direction === undefined) return;
  likely.add(table.turn(mode, -steps));
  likely.add(table.turn(mode, steps));
}

function listThree(likely: LikelyList, left: KnownMode, above: KnownMode, table: ModeTable): void {
  if (left === above && left.direction === undefined) return;
  likely.add(left);
  if (left === above) addBeside(likely, table, left, 1);
  else likely.add(above);
}

function listSix(likely: LikelyList, left: KnownMode, above: KnownMode, table: ModeTable): void {
  likely.add(table.planar);
  likely.add(left);
  likely.add(above);
  likely.add(table.dc);
  for (let steps = 1; steps <= 2; steps++) {
    addBeside(likely, table, left, steps);
    addBeside(likely, table, above, steps);
  }
}

export default defineModeCoding({
  name: 'three-likely',
  version: '1',
  description: "HEVC's three likely modes and five chroma choices",
  create({ syntax, resolve }) {
    const { ctuSize } = resolve(LAYOUT);
    const likelyCount = Math.max(...resolve(PREDICTORS).map(({ likelyModes = 3 }) => likelyModes));
    const isLong = likelyCount > 3;
    const list = isLong ? listSix : listThree;
    const isLikely = syntax.contexts([184]);
    const place = syntax.unary(isLong ? [154, 154, 154, 154, 154] : []);
    return {
      likelyCount,
      leftOf: (region) => region.regionAt(region.x - 1, isLong ? region.y + region.height - 1 : region.y, 'luma'),
      aboveOf(region) {
        if (isLong) return region.regionAt(region.x + region.width - 1, region.y - 1, 'luma');
        // The short list keeps to the current row of coding tree units.
        return (region.y & (ctuSize - 1)) === 0 ? undefined : region.regionAt(region.x, region.y - 1, 'luma');
      },
      listLikely: (likely, left, above, table) => list(likely, left ?? table.dc, above ?? table.dc, table),
      codeIsLikely: (coder, value) => coder.bin(isLikely, value ? 1 : 0) === 1,
      codePlace: (coder, value, { count }) => place.code(coder, value, count),
      ...fourChromaModes(syntax, 63),
    };
  },
});
