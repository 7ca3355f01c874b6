import type { Nal, PictureData, StreamWriter } from 'intralab/plugin';
import { type AlfPicture, type AlfSlice, parameterSetsOf } from '../../loop-filters/alf/parameters.js';
import type { SaoSwitches } from '../../loop-filters/sao/offsets.js';
import { joined } from '../../shared/bit-writer.js';
import { codeAlfSet, codeLmcsSet } from './headers/aps.js';
import { type HeaderCoder, written } from './headers/coder.js';
import type { AlfControl } from './headers/controls.js';
import { codePictureHeader } from './headers/picture-header.js';
import { codePps } from './headers/pps.js';
import { codeSliceHeader, SliceHeader } from './headers/slice-header.js';
import { codeSps } from './headers/sps.js';
import { headerOf, NalType, packDigests, privateHeaderOf } from './nal.js';
import { type Codec, type Plan, planHeaders } from './planning.js';

/** The ids that go with `parameterSetsOf`. */
function controlOf({ lumaSets, chroma, cross }: AlfSlice): AlfControl {
  const idOf = (filters: readonly unknown[]): number | undefined => (filters.length > 0 ? 0 : undefined);
  return { lumaSets: [...lumaSets.keys()], chromaSets: chroma.map(idOf), crossSets: cross.map(idOf) };
}

function sliceHeader(plan: Plan, address: number, sao: SaoSwitches | undefined, alf: AlfSlice | undefined): Uint8Array {
  const { tools } = plan.sps;
  const header = new SliceHeader(NalType.idr, plan.picture);
  header.holdsPictureHeader = plan.sliceBounds.length === 2;
  header.address = address;
  header.usesLmcs = tools.lmcs;
  header.dependentQuantisation = tools.dependentQuantisation;
  header.signHiding = tools.signHiding;
  header.regularLevels = plan.regularLevels;
  header.controls.alf = alf && controlOf(alf);
  if (sao) header.controls.sao = sao;
  return written((coder) => codeSliceHeader(coder, header, () => plan));
}

/** Every picture is an IDR picture, and brings the adaptation parameter sets that it needs. */
export function createWriter(codec: Codec): StreamWriter {
  const plan = planHeaders(codec);
  const { sps, pps, lmcs, conforms } = plan;
  const unit = (type: number, payload: Uint8Array): Nal => ({
    header: conforms ? headerOf(type) : privateHeaderOf(type),
    payload,
  });
  const header = (type: number, code: (coder: HeaderCoder) => unknown): Nal => unit(type, written(code));
  const adaptation = (code: (coder: HeaderCoder) => unknown): Nal =>
    header(NalType.prefixAps, (coder) => {
      code(coder);
      coder.flag(false); // no extension
    });

  function picture({ slices, filters }: PictureData): Nal[] {
    const sao = filters.sao as readonly SaoSwitches[] | undefined;
    // The search gives all slices the same filters.
    const alf = (filters.alf as AlfPicture | undefined)?.[0];
    return [
      ...(lmcs ? [adaptation((coder) => codeLmcsSet(coder, lmcs, sps.bitDepth))] : []),
      ...(alf ? parameterSetsOf(alf) : []).map((data, id) => adaptation((coder) => codeAlfSet(coder, id, data))),
      ...(slices.length > 1
        ? [header(NalType.pictureHeader, (coder) => codePictureHeader(coder, plan.picture, () => plan))]
        : []),
      ...slices.map(({ data }, i) => unit(NalType.idr, joined([sliceHeader(plan, i, sao?.[i], alf), data]))),
    ];
  }

  return {
    conforms,
    hasSliceEnds: true,
    headers: [
      header(NalType.sps, (coder) => codeSps(coder, sps)),
      header(NalType.pps, (coder) => codePps(coder, pps, true)),
    ],
    picture,
    checksum: (digests) => unit(NalType.suffixSei, packDigests(digests)),
  };
}
