import { AS_LUMA, type ContextStart, type ModeCoding, type Syntax } from 'intralab/plugin';

type ChromaCoding = Required<Pick<ModeCoding, 'chromaCount' | 'chromaMode' | 'codeChroma'>>;

/**
 * Besides luma's mode, chroma may be planar, vertical, horizontal or DC. Whichever of those repeats luma's gives way to
 * the up-right diagonal. H.265 and H.266 (8.4.3 in both) differ only in how the flag's context starts.
 */
export function fourChromaModes(syntax: Syntax, start: ContextStart): ChromaCoding {
  const isFixed = syntax.contexts([start]);
  return {
    chromaCount: 4,
    chromaMode(choice, luma, { planar, vertical, horizontal, dc, upRight }) {
      const mode = choice === 0 ? planar : choice === 1 ? vertical : choice === 2 ? horizontal : dc;
      return mode === luma ? upRight : mode;
    },
    codeChroma: (coder, choice) => (coder.bin(isFixed, choice === AS_LUMA ? 0 : 1) ? coder.bypass(choice, 2) : AS_LUMA),
  };
}
