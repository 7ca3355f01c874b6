// How the pictures are to be shown. Only what differs from a decoder's assumptions is sent.
import type { VideoFormat } from 'intralab/plugin';
import { CENTRED_CHROMA, IMPLIED_FRAME_RATE, MATRIX_CODES, matrixFor } from '../../../shared/header-fields.js';
import { type HeaderCoder, HeaderReader, written } from './coder.js';

export type Colour = Pick<VideoFormat, 'fullRange' | 'matrix' | 'chromaSiting'>;
type FrameRate = VideoFormat['frameRate'];

export const IMPLIED_COLOUR: Colour = { fullRange: false, matrix: 'unspecified' };
const UNSPECIFIED = 2;

/** sps_timing_hrd_params_present_flag, and H.266 7.3.5. */
export function codeTiming(coder: HeaderCoder, frameRate: FrameRate, sublayers: number): FrameRate {
  if (!coder.flag(String(frameRate) !== String(IMPLIED_FRAME_RATE))) return IMPLIED_FRAME_RATE;
  const tick = coder.bits(frameRate[1], 32);
  const scale = coder.bits(frameRate[0], 32);
  coder.expect(tick > 0 && scale > 0);
  const models = coder.bits(0, 1) + coder.bits(0, 1);
  const hasUnits = models > 0 && (coder.bits(0, 2) & 1) === 1;
  if (models > 0) coder.skipBits(hasUnits ? 20 : 8);
  const buffers = models > 0 ? coder.number(1, 1, 32) : 1;
  let ticks = 1;
  for (let left = sublayers > 1 && coder.skipFlag() ? sublayers : 1; left > 0; left--) {
    const isFixed = coder.flag(true) || coder.skipFlag();
    ticks = isFixed ? coder.number(1, 1, 2048) : 1;
    if (!isFixed && models > 0 && buffers === 1) coder.skipFlag(); // low delay
    for (let i = 0; i < models * buffers; i++) {
      coder.skipNumbers(hasUnits ? 4 : 2);
      coder.skipFlag();
    }
  }
  return [scale, tick * ticks];
}

/** vui_parameters() of H.274. */
function codeParameters(coder: HeaderCoder, colour: Colour): Colour {
  let { fullRange, matrix } = colour;
  const isProgressive = coder.bits(0b1000, 4) >> 2 === 0b10;
  if (coder.skipFlag() && (coder.bits(0, 9) & 255) === 255) coder.skipBits(32); // aspect ratio
  if (coder.skipFlag()) coder.skipFlag(); // overscan
  if (coder.flag(fullRange || matrix !== 'unspecified')) {
    coder.bits(UNSPECIFIED, 8); // primaries
    coder.bits(UNSPECIFIED, 8); // transfer
    matrix = matrixFor(coder.bits(MATRIX_CODES[matrix], 8));
    fullRange = coder.flag(fullRange);
  }
  const isSited = coder.flag(colour.chromaSiting === 'centre');
  const places = isSited ? (isProgressive ? [0] : [0, 1]).map(() => coder.number(CENTRED_CHROMA, 0, 6)) : [];
  return places[0] === CENTRED_CHROMA ? { fullRange, matrix, chromaSiting: 'centre' } : { fullRange, matrix };
}

/** sps_vui_parameters_present_flag, and 7.3.2.21. */
export function codeColour(coder: HeaderCoder, colour: Colour): Colour {
  const { fullRange, matrix, chromaSiting } = colour;
  if (!coder.flag(fullRange || matrix !== 'unspecified' || chromaSiting !== undefined)) return IMPLIED_COLOUR;
  const held = written((inner) => codeParameters(inner, colour));
  const length = coder.number(held.length, 1, 1024);
  coder.align();
  const payload = Uint8Array.from({ length }, (_, i) => coder.bits(held[i], 8));
  return codeParameters(new HeaderReader(payload, 'usability information'), IMPLIED_COLOUR);
}
