// What a codec is built from, and the tokens under which its services find that.
import type { Weights } from '../network/library.js';
import type { VideoFormat } from '../picture/picture.js';
import type { Base, UsedPlugin } from '../plugin/base.js';
import type { Sides } from '../plugin/definition.js';
import { type KINDS, kindInfo, PLUGIN_KINDS, type PluginKind } from '../plugin/kinds.js';
import type { LoopFilter } from '../plugin/loop-filter.js';
import type { ModeCoding } from '../plugin/mode-coding.js';
import type { Padder } from '../plugin/padder.js';
import type { Partitioner } from '../plugin/partitioner.js';
import type { Predictor } from '../plugin/predictor.js';
import type { ReferenceLines } from '../plugin/reference-lines.js';
import type { Residual } from '../plugin/residual.js';
import type { Settings } from '../plugin/settings.js';
import { type Token, token } from '../plugin/tokens.js';
import type { Transform } from '../plugin/transform.js';

/** A plugin's name and its options. */
export interface PluginChoice {
  readonly use: string;
  readonly [option: string]: unknown;
}

type PluginKeys = {
  readonly [Kind in PluginKind as (typeof KINDS)[Kind]['key']]: (typeof KINDS)[Kind] extends { list: object }
    ? readonly PluginChoice[]
    : PluginChoice;
};

/** A codec with every default filled in. */
export interface CodecConfig extends Settings, PluginKeys {}

/** A codec's plugins of one kind. */
export function choicesOf(config: CodecConfig, kind: PluginKind): readonly PluginChoice[] {
  return [config[kindInfo(kind).key as keyof PluginKeys]].flat();
}

export function allChoices(config: CodecConfig): { kind: PluginKind; choice: PluginChoice }[] {
  return PLUGIN_KINDS.flatMap((kind) => choicesOf(config, kind).map((choice) => ({ kind, choice })));
}

export interface CodecSetup {
  readonly codec: CodecConfig;
  readonly format: VideoFormat;
  readonly qp: number;
  /** Where a stream gives it: the size that is coded, if that is more than whole smallest units need. */
  readonly codedSize?: { readonly width: number; readonly height: number };
  /** Set in a decoder, and only there: the weights that the stream was made with. */
  readonly weights?: Weights;
}

/** A member of one of the codec's lists. */
export interface Listed<Product> {
  /** For a predictor, the plugin that brought the modes, even if another has since replaced it. */
  readonly name: string;
  readonly product: Product;
  readonly sides: Sides;
}

/** The codec's plugins, created. */
export interface Tools {
  readonly base: Base;
  readonly partitioner: Partitioner;
  readonly padder: Padder;
  /** The base's own padder, to tell what another one changes. */
  readonly basePadder: Padder;
  readonly referenceLines: ReferenceLines;
  readonly predictors: readonly Listed<Predictor>[];
  readonly modeCoding: Required<ModeCoding>;
  readonly transforms: readonly Listed<Transform>[];
  readonly residual: Residual;
  /** `isCarried` if the base's headers hold its parameters for a picture. */
  readonly loopFilters: readonly (Listed<LoopFilter> & { readonly isCarried: boolean })[];
  readonly plugins: readonly UsedPlugin[];
  /** Of the models that decide decoded samples. */
  readonly weights: Weights;
}

export const SETUP: Token<CodecSetup> = token('SETUP');
export const TOOLS: Token<Tools> = token('TOOLS');
