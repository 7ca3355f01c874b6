// A mode coding: a list of four likely modes (MPM), from the two neighbours and the directions next to theirs.
// What it leaves out, such as chroma's modes, is done as the base does it.
import { defineModeCoding } from 'intralab/plugin';

export default defineModeCoding({
  name: 'my-plugin',
  version: '1',
  description: 'Four likely modes, with a context for each place',
  create({ syntax }) {
    const place = syntax.unary([154, 154, 154]);
    return {
      likelyCount: 4,
      // The list ignores a mode that it has already, and the codec fills any places that are left.
      listLikely(likely, left, above, table) {
        const neighbours = [left, above].filter((mode) => mode !== undefined);
        for (const mode of [...neighbours, table.planar]) likely.add(mode);
        for (const mode of neighbours) for (const steps of [-1, 1]) likely.add(table.turn(mode, steps));
      },
      // One function writes, reads and counts bits: return what the element returns.
      codePlace: (coder, value, likely) => place.code(coder, value, likely.count),
    };
  },
});
