import { type CodedMode, ModeSet } from '../../codec/modes.js';
import type { LumaRegion } from '../../codec/syntax/luma-mode.js';
import { NO_SPLIT } from '../../plugin/partitioner.js';
import { inject, injectable } from '../../plugin/tokens.js';
import { type BitCounter, Counters } from '../bit-counter.js';

/** The bits of the ways to predict one region, while the contexts stay as they are. Most are counted only once. */
@injectable()
export class ModePrices {
  /** By mode id: the last round in which it was priced with the nearest line, and its bits then. */
  private readonly pricedIn: Int32Array;
  private readonly plainBits: Float64Array;
  /** One more place in those two, for modes that all take the same bits. */
  private readonly unlikelySlot: number;
  private round = 0;
  /** Choices of lines that follow the mode, and by choice the bits that each takes. */
  private readonly pricedLines: number[] = [];
  private readonly lineBits = [0.5];
  private readonly looking: BitCounter;

  constructor(@inject(ModeSet) modes: ModeSet, @inject(Counters) { looking }: Counters) {
    this.unlikelySlot = modes.all.length;
    this.pricedIn = new Int32Array(modes.all.length + 1);
    this.plainBits = new Float64Array(modes.all.length + 1);
    this.looking = looking;
  }

  /** Call for each region. */
  forget(): void {
    this.round = (this.round + 1) | 0;
    if (this.pricedLines.length > 0) this.pricedLines.length = 0;
  }

  bits(region: LumaRegion, mode: CodedMode, lineChoice: number, data: unknown): number {
    if (lineChoice !== 0 || mode.hasData) return this.otherBits(region, mode, lineChoice, data);
    const isAlike = region.areUnlikelyAlike && mode.listed && region.likely.placeOf(mode) < 0;
    const slot = isAlike ? this.unlikelySlot : mode.id;
    if (this.pricedIn[slot] !== this.round) this.plainBits[slot] = this.count(region, mode, 0, undefined);
    this.pricedIn[slot] = this.round;
    return this.plainBits[slot];
  }

  private otherBits(region: LumaRegion, mode: CodedMode, lineChoice: number, data: unknown): number {
    const offered = mode.hasData || region.linesLead ? undefined : region.lineChoices(mode);
    if (offered?.[0] !== 0) return this.count(region, mode, lineChoice, data);
    if (!this.hasPriced(offered)) this.priceLines(region, offered);
    return this.bits(region, mode, 0, undefined) - this.lineBits[0] + this.lineBits[lineChoice];
  }

  /** A plugin may fill one array again for each mode, so the contents count. */
  private hasPriced(offered: readonly number[]): boolean {
    const { pricedLines } = this;
    for (let i = 0; i < pricedLines.length; i++) if (pricedLines[i] !== offered[i]) return false;
    return pricedLines.length === offered.length;
  }

  private priceLines(region: LumaRegion, offered: readonly number[]): void {
    this.pricedLines.length = 0;
    for (const choice of offered) {
      region.codeLines(this.looking, offered, choice);
      this.lineBits[choice] = this.looking.take();
      this.pricedLines.push(choice);
    }
  }

  private count(region: LumaRegion, mode: CodedMode, lineChoice: number, data: unknown): number {
    region.price(this.looking, mode, lineChoice, NO_SPLIT, data);
    return this.looking.take();
  }
}
