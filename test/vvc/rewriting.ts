// Turns a stream of ours into one as another encoder might write it, with the same slice data under other headers.
import { packNal, readNals } from '../../core/codec/stream/nal.js';
import { HeaderReader, written } from '../../plugins/bases/vvc/headers/coder.js';
import { codePictureHeader, PictureHeader } from '../../plugins/bases/vvc/headers/picture-header.js';
import { codePps } from '../../plugins/bases/vvc/headers/pps.js';
import { codeSliceHeader, SliceHeader } from '../../plugins/bases/vvc/headers/slice-header.js';
import { codeSps } from '../../plugins/bases/vvc/headers/sps.js';
import { headerOf, NalType, typeOf } from '../../plugins/bases/vvc/nal.js';
import { ParameterSets } from '../../plugins/bases/vvc/parameter-sets.js';

export const unit = (type, ...bytes) => ({ header: headerOf(type), payload: Uint8Array.from(bytes) });
export const packed = (units) => Buffer.concat(units.map((nal) => packNal(nal, true)));

export async function unitsOf(stream) {
  const units = [];
  for await (const nal of readNals([stream])) units.push(nal);
  return units;
}

/** `change` alters the headers of a stream's one picture. Gives its units, without the description and the end marker. */
export async function rewritten(stream, change) {
  const units = await unitsOf(stream);
  const ofType = (type) => units.filter(({ header }) => typeOf(header) === type);
  const known = new ParameterSets(true);
  for (const type of [NalType.sps, NalType.pps]) known.take(type, ofType(type)[0].payload);
  const picture = new PictureHeader();
  for (const { payload } of ofType(NalType.pictureHeader))
    codePictureHeader(new HeaderReader(payload, ''), picture, known.find);
  const data = [];
  const slices = ofType(NalType.idr).map(({ payload }) => {
    const [from, slice] = [new HeaderReader(payload, ''), new SliceHeader(NalType.idr, picture)];
    codeSliceHeader(from, slice, known.find);
    data.push(from.rest());
    return slice;
  });
  const { sps, pps } = known.find(0);
  change({ sps, tools: sps.tools, pps, picture, slices, slice: slices[0], data });
  const header = (type, code, rest = []) => unit(type, ...written(code), ...rest);
  return [
    header(NalType.sps, (coder) => codeSps(coder, sps)),
    header(NalType.pps, (coder) => codePps(coder, pps, true)),
    ...ofType(NalType.prefixAps),
    ...(slices[0].holdsPictureHeader
      ? []
      : [header(NalType.pictureHeader, (coder) => codePictureHeader(coder, picture, known.find))]),
    ...slices.map((slice, i) => header(slice.type, (coder) => codeSliceHeader(coder, slice, known.find), data[i])),
    ...ofType(NalType.suffixSei),
  ];
}
