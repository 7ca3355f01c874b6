import { MAX_PICTURE_SIDE, StreamError } from 'intralab/plugin';
import type { AlfData, AlfSlice } from '../../loop-filters/alf/parameters.js';
import { ApsType, apsKey, codeAlfSet, codeLmcsSet, type LmcsData } from './headers/aps.js';
import { HeaderReader, Unsupported } from './headers/coder.js';
import type { AlfControl } from './headers/controls.js';
import type { FindSets, Sets } from './headers/picture-header.js';
import { codePps, Pps, sliceBounds } from './headers/pps.js';
import { codeSps, Sps } from './headers/sps.js';
import { NalType } from './nal.js';

function fits({ size, trees }: Sps, pps: Pps, isOwn: boolean): boolean {
  const { width, height } = pps.size;
  const isWhole = [width, height].every((side) => side > 0 && side % Math.max(trees.minSize, 8) === 0);
  const hasCtuSize = (pps.ctuSize ?? trees.ctuSize) === trees.ctuSize && (isOwn || trees.ctuSize > 16);
  return isWhole && hasCtuSize && width <= size.width && height <= size.height;
}

/** The parameter sets that a stream has sent so far. One is read when a picture needs it, so the others can hold anything. */
export class ParameterSets {
  /** Payloads by id; an adaptation set's by its type too. */
  private readonly sequences = new Map<number, Uint8Array>();
  private readonly pictures = new Map<number, Uint8Array>();
  private readonly adaptations = new Map<number, Uint8Array>();
  private readonly found = new Map<number, Sets>();

  constructor(private readonly isOwn: boolean) {}

  take(type: number, payload: Uint8Array): void {
    if (type === NalType.prefixAps || type === NalType.suffixAps) return void this.adaptations.set(payload[0], payload);
    if (type === NalType.sps) this.sequences.set(payload[0] >> 4, payload);
    if (type === NalType.pps) this.pictures.set(payload[0] >> 2, payload);
    this.found.clear();
  }

  readonly find: FindSets = (ppsId) => {
    const sets = this.found.get(ppsId) ?? this.read(ppsId);
    this.found.set(ppsId, sets);
    return sets;
  };

  lmcs(id: number, bitDepth: number): LmcsData {
    return codeLmcsSet(
      open(this.adaptations, apsKey(ApsType.lmcs, id), 'luma mapping parameter set'),
      undefined,
      bitDepth,
    );
  }

  alf({ lumaSets, chromaSets, crossSets }: AlfControl): AlfSlice {
    const take = <Part>(id: number, partOf: (data: AlfData) => Part | undefined): Part => {
      const part = partOf(
        codeAlfSet(open(this.adaptations, apsKey(ApsType.alf, id), 'ALF parameter set'), id, undefined),
      );
      if (part === undefined || (Array.isArray(part) && part.length === 0)) {
        throw new StreamError('a slice names an ALF parameter set that lacks the filters it needs');
      }
      return part;
    };
    return {
      lumaSets: lumaSets.map((id) => take(id, ({ luma }) => luma)),
      chroma: chromaSets.map((id) => (id === undefined ? [] : take(id, ({ chroma }) => chroma))),
      cross: crossSets.map((id, i) => (id === undefined ? [] : take(id, ({ cross }) => cross[i]))),
    };
  }

  private read(ppsId: number): Sets {
    const [sps, pps] = [new Sps(), new Pps()];
    const fromPps = open(this.pictures, ppsId, 'picture parameter set');
    if (!codePps(fromPps, pps, this.isOwn)) fromPps.rest();
    const fromSps = open(this.sequences, pps.spsId, 'sequence parameter set');
    if (!codeSps(fromSps, sps)) fromSps.rest();
    if (!fits(sps, pps, this.isOwn)) throw new StreamError('the picture parameter set does not fit its sequence');
    if (Math.max(pps.size.width, pps.size.height) > MAX_PICTURE_SIDE)
      throw new Unsupported(`sides over ${MAX_PICTURE_SIDE}`);
    return { sps, pps, sliceBounds: sliceBounds(pps, sps.trees.ctuSize) };
  }
}

function open(payloads: ReadonlyMap<number, Uint8Array>, key: number, name: string): HeaderReader {
  const payload = payloads.get(key);
  if (!payload) throw new StreamError(`the stream's header is missing or damaged: a picture comes before its ${name}`);
  return new HeaderReader(payload, name);
}
