import type { Layout, VideoFormat } from 'intralab/plugin';
import type { HeaderCoder } from './coder.js';

export interface Profile {
  readonly profile: number;
  readonly level: number;
}

const MAIN_10 = 1;
const MAIN_10_444 = 33;
/** H.266 tables A.1 and A.2. */
const LEVEL_6_2 = { level: 102, area: 35_651_584, samplesPerSecond: 4_278_190_080, slices: 600, frameRate: 300 };
const LEVEL_15_5 = 255;

/** At a fixed QP the bit rate is not known, so the level is 6.2 where that fits. Else it is 15.5, which sets no limits. */
export function profileOf({ chroma, frameRate }: VideoFormat, { width, height }: Layout, sliceCount: number): Profile {
  const rate = frameRate[0] / frameRate[1];
  const { level, area, samplesPerSecond, slices } = LEVEL_6_2;
  const isSmall = width * height <= area && Math.max(width, height) ** 2 <= 8 * area && sliceCount <= slices;
  const isSlow = rate <= LEVEL_6_2.frameRate && rate * width * height <= samplesPerSecond;
  return { profile: chroma === '444' ? MAIN_10_444 : MAIN_10, level: isSmall && isSlow ? level : LEVEL_15_5 };
}

/** 7.3.3. A decoder goes by the tools that a stream uses, and not by what it claims here. */
export function codeProfile(coder: HeaderCoder, { profile, level }: Profile, sublayers: number): void {
  coder.bits(profile, 7);
  coder.flag(true); // high tier
  coder.bits(level, 8);
  coder.bits(0b10, 2); // frames only, one layer
  if (coder.skipFlag()) {
    coder.skipBits(71); // general constraints
    coder.skipBits(coder.bits(0, 8));
  }
  coder.align();
  let sublayerLevels = 0;
  for (let i = 1; i < sublayers; i++) sublayerLevels += coder.bits(0, 1);
  coder.align();
  coder.skipBits(8 * sublayerLevels);
  coder.skipBits(32 * coder.bits(0, 8)); // sub-profiles
}
