import type { CodecParts, Nal, Settings, StreamWriter, UsedPlugin } from 'intralab/plugin';
import type { SaoSwitches } from '../../loop-filters/sao/offsets.js';
import { joined } from '../../shared/bit-writer.js';
import { defaults } from './defaults.js';
import { headerOf, NalType, PICTURE_HASH_SEI, PRIVATE_TYPES } from './nal.js';
import {
  type HeaderFacts,
  pictureParameters,
  sequenceParameters,
  sliceHeader,
  videoParameters,
} from './write-headers.js';

const CLAIMING_KINDS = ['predictor', 'padder', 'partitioner', 'reference-lines'];
const NO_SAO: SaoSwitches = { saoLuma: false, saoChroma: false };

interface Claim {
  readonly hevc?: unknown;
  readonly modes?: readonly unknown[];
  readonly replaces?: Claim;
}

/** Plugins of prediction say for themselves whether they behave as HEVC does, and all 35 modes must be there. */
function predictsAsHevc(plugins: readonly UsedPlugin[]): boolean {
  const claims = plugins.flatMap(({ kind, product }) => (CLAIMING_KINDS.includes(kind) ? product : [])) as Claim[];
  const replaced = (claim: Claim): boolean => claims.some(({ replaces }) => replaces === claim);
  const modeCount = claims.reduce((sum, { modes = [], replaces }) => sum + (replaces ? 0 : modes.length), 0);
  return modeCount === 35 && claims.every((claim) => claim.hevc || replaced(claim));
}

/** Those of the other kinds must be the defaults, as they come and in their order. */
function hasHevcStages(plugins: readonly UsedPlugin[]): boolean {
  const { entropy, modeCoding, transforms, residual, loopFilters } = defaults();
  const stages = plugins.filter(({ kind }) => kind !== 'base' && !CLAIMING_KINDS.includes(kind));
  const names = stages.map(({ name }) => name);
  const expected = [entropy, modeCoding, ...transforms, residual, ...loopFilters].filter((name) =>
    names.includes(name),
  );
  const isPlain = ({ builtIn, options }: UsedPlugin): boolean => builtIn && (options.contexts ?? 'hevc') === 'hevc';
  return stages.every(isPlain) && String(names) === String(expected);
}

export function createWriter(
  { format, layout, partitioner, plugins }: CodecParts,
  qp: number,
  settings: Settings,
): StreamWriter {
  const has = (wanted: string): boolean => plugins.some(({ name, builtIn }) => builtIn && name === wanted);
  const facts: HeaderFacts = {
    ...{ format, layout, partitioner, qp },
    sliceCount: Math.ceil(layout.ctuCount / (settings.ctusPerSlice || layout.ctuCount)),
    signHiding: settings.signHiding,
    transformSkip: has('transform-skip'),
    deblocking: has('deblocking'),
    sao: has('sao'),
  };
  const conforms = predictsAsHevc(plugins) && hasHevcStages(plugins);
  const unit = (type: number, payload: Uint8Array): Nal => ({
    header: headerOf(conforms ? type : (PRIVATE_TYPES.get(type) ?? type)),
    payload,
  });
  return {
    conforms,
    hasSliceEnds: false,
    headers: [videoParameters, sequenceParameters, pictureParameters].map((write, i) =>
      unit(NalType.videoParameters + i, write(facts)),
    ),
    picture({ slices, filters, areModesBlind }) {
      const switches = filters.sao as readonly SaoSwitches[] | undefined;
      const type = areModesBlind ? NalType.idr : NalType.sightedIdr;
      return slices.map(({ start, data }, i) =>
        unit(type, joined([sliceHeader(facts, start, switches?.[i] ?? NO_SAO), data])),
      );
    },
    checksum: (digests) =>
      unit(
        NalType.suffixSei,
        joined([Uint8Array.of(PICTURE_HASH_SEI, 1 + 16 * digests.length, 0), ...digests, Uint8Array.of(0x80)]),
      ),
  };
}
