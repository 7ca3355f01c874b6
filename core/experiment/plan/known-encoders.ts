// The arguments of HM, VTM and VVenC, so that an experiment need only say where the programs are.
import type { ExperimentDocument } from '../file/document.js';
import type { KeyPath } from '../file/issues.js';
import type { OutsideSpec } from '../file/schema.js';

/** The three share these. The frame rate decides nothing at a fixed QP, and some versions refuse a fraction. */
const COMMON = [
  '--InputFile={input}',
  '--BitstreamFile={stream}',
  '--ReconFile={recon}',
  '--QP={qp}',
  '--SourceWidth={width}',
  '--SourceHeight={height}',
  '--InputChromaFormat={chroma}',
  '--InputBitDepth={bitDepth}',
  '--InternalBitDepth={bitDepth}',
  '--OutputBitDepth={bitDepth}',
  '--FramesToBeEncoded={frames}',
  '--FrameRate=30',
  '--ConformanceWindowMode=1',
];

/** The input holds only the frames to be coded, and a checksum in the stream would count as rate. */
const REFERENCE_SOFTWARE = ['--TemporalSubsampleRatio=1', '--FrameSkip=0', '--SEIDecodedPictureHash=0'];

/** All-intra at the very QP, tuned for PSNR, on one thread. */
const VVENC = [
  '--IntraPeriod=1',
  '--GOPSize=1',
  '--IntraQPOffset=0',
  '--PerceptQPA=0',
  '--MCTF=0',
  '--BIM=0',
  '--Threads=0',
];

const ENCODERS = {
  hm: {
    encoder: 'TAppEncoderStatic',
    decoder: 'TAppDecoderStatic',
    own: REFERENCE_SOFTWARE,
    cfg: 'encoder_intra_main.cfg',
  },
  vtm: {
    encoder: 'EncoderAppStatic',
    decoder: 'DecoderAppStatic',
    own: REFERENCE_SOFTWARE,
    cfg: 'encoder_intra_vtm.cfg',
  },
  vvenc: { encoder: 'vvencFFapp', decoder: 'vvdecapp', own: VVENC, cfg: undefined },
};

export interface Commands {
  readonly encode: (string | number)[];
  readonly decode: (string | number)[];
  readonly container: 'y4m' | 'yuv';
  /** The key that each step's program comes from. */
  readonly keys: Readonly<Record<'encode' | 'decode', keyof OutsideSpec>>;
}

/** `path` is that of the key `outside`. */
export function outsideCommands(document: ExperimentDocument, path: KeyPath, outside: OutsideSpec): Commands {
  const { use, encode, decode, config, preset } = outside;
  const refuse = (keys: readonly (keyof OutsideSpec)[], cause: string) => {
    const stray = keys.find((key) => outside[key] !== undefined);
    if (stray) throw document.error([...path, stray], cause);
  };
  if (use === undefined) {
    refuse(['encoder', 'decoder', 'config', 'preset', 'args'], 'this key needs "use"');
    if (encode && !decode) throw document.error([...path, 'decode'], 'this key is required');
    if (!encode || !decode) throw document.error(path, 'expected the keys "encode" and "decode", or "use"');
    return { encode, decode, container: outside.container ?? 'y4m', keys: { encode: 'encode', decode: 'decode' } };
  }
  refuse(['encode', 'container'], 'this key cannot be combined with "use"; "args" adds arguments');
  const { encoder, decoder, own, cfg } = ENCODERS[use];
  if (cfg) refuse(['preset'], 'only VVenC has presets');
  if (cfg && config === undefined) throw document.error(path, `expected the key "config", with the path of ${cfg}`);
  const settings = [...(cfg ? [] : ['--preset', preset ?? 'medium']), ...(config === undefined ? [] : ['-c', config])];
  return {
    encode: [outside.encoder ?? encoder, ...settings, ...COMMON, ...own, ...(outside.args ?? [])],
    decode: decode ?? [outside.decoder ?? decoder, '-b', '{stream}', '-o', '{output}'],
    container: 'yuv',
    keys: { encode: 'encoder', decode: decode ? 'decode' : 'decoder' },
  };
}
