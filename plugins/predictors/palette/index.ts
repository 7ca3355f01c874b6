// Palette mode, H.266 8.4.5.3. A block of text or graphics has few colours, so it sends those and an index for each
// sample, and no residual. Most colours are taken over from earlier blocks, and the indices go as runs. A rare colour
// escapes, and is quantised where it stands. One palette serves all three planes where they share a 4:4:4 unit.
import {
  ALL_SIDES,
  type Block,
  type Channel,
  definePredictor,
  LAST_DATA,
  PLANE_QPS,
  type TreeNode,
} from 'intralab/plugin';
import { options } from '../../transforms/vvc-skip/options.js';
import { vvcContexts } from '../../vvc-contexts.js';
import { PaletteBlock, type Patch, sampleOf } from './block.js';
import { EscapeSteps } from './escapes.js';
import { RunSearch } from './runs.js';
import { PaletteSearch } from './search.js';
import { PaletteSyntax } from './syntax.js';

const LONGEST_SIDE = 64;
const LEAST_AREA = 32;
const PLANES = { luma: [0], chroma: [1, 2], all: [0, 1, 2] };

export default definePredictor({
  name: 'palette',
  version: '1',
  description: "H.266's palette mode: a few colours, and runs of indices into them",
  sides: ALL_SIDES,
  options: options.pick({ minQp: true }),
  create({ options, format: { chroma, bitDepth }, qp, syntax, resolve }) {
    const lastData = resolve(LAST_DATA);
    const steps = new EscapeSteps(resolve(PLANE_QPS), bitDepth, options.minQp);
    const flag = syntax.flag(vvcContexts(qp, [25], [1]));
    const paletteSyntax = new PaletteSyntax(syntax, qp, bitDepth);
    // A decoder has no use for the search's tables.
    let search: PaletteSearch | undefined;

    const shiftOf = (channel: Channel): number => (channel === 'chroma' && chroma === '420' ? 1 : 0);
    const sharesPalette = ({ hasLuma, hasChroma, inheritance }: TreeNode): boolean =>
      chroma === '444' && hasLuma && hasChroma && inheritance !== 'leaves';

    function patchOf({ region, channel }: Block): Patch {
      const shift = shiftOf(channel);
      return {
        x: region.x >> shift,
        y: region.y >> shift,
        width: region.width >> shift,
        height: region.height >> shift,
        planes: PLANES[sharesPalette(region) ? 'all' : channel],
        known: (lastData(region, channel) as PaletteBlock | undefined)?.known ?? [],
      };
    }

    return {
      modes: [
        {
          name: 'palette',
          withoutResidual: true,
          filtered: 'never',
          takesChroma: chroma === '444',
          leavesChromaDc: true,
        },
      ],
      flagRank: 2,
      spansBlocks: true,
      offers: (width, height, channel) =>
        Math.max(width, height) <= LONGEST_SIDE && (width * height) >> (2 * shiftOf(channel)) >= LEAST_AREA ? [0] : [],
      applies: ({ channel, region }) => channel === 'luma' || !sharesPalette(region),
      codeFlag: (coder, _block, isUsed) => flag.code(coder, isUsed),
      propose(block, original) {
        search ??= new PaletteSearch(new RunSearch(syntax, paletteSyntax), steps, bitDepth);
        return search.find(patchOf(block), original).map((data) => ({ mode: 0, data }));
      },
      codeData(coder, block, _mode, held) {
        const data = (held as PaletteBlock | undefined) ?? new PaletteBlock(patchOf(block));
        paletteSyntax.code(coder, data);
        return data;
      },
      predict(_mode, { data, plane, x: left, y: top, width, height }, _line, out) {
        const palette = data as PaletteBlock;
        const { patch, colours, indices, escapes } = palette;
        for (let y = 0, at = 0; y < height; y++) {
          for (let x = 0; x < width; x++) {
            const position = palette.positionOf(left - patch.x + x, top - patch.y + y);
            const index = indices[position];
            out.samples[at++] =
              index < colours.length
                ? sampleOf(colours[index], plane)
                : steps.sampleOf(escapes.get(3 * position + plane) ?? 0, plane);
          }
        }
      },
    };
  },
});
