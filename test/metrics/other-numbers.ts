// Logs in the layouts of HM, VTM and VVenC, with made-up figures.

export const QPS = [22, 27, 32, 37];

/** Two frames at 50 a second, of which every eighth is coded. Each 5 QPs halve the bits and cost 3 dB. */
export function logOf(
  encoder,
  qp,
  { scale = 1, input = 'Cup_48x32_50', depth = 8, size = '48x32', frames = 2, flatU = false } = {},
) {
  const bits = scale * 16_000 * 2 ** (-(qp - 22) / 5);
  const psnr = (offset) => (44 - 0.6 * (qp - 22) + offset).toFixed(4);
  const kbps = ((bits * 6.25) / 1000).toFixed(4);
  const pictures = (kind) =>
    Array.from({ length: frames }, (_, poc) => {
      const u = flatU && poc === 0 ? '999.9900' : psnr(2);
      return `POC    ${poc} ${kind}     ${bits} bits [Y ${psnr(0)} dB    U ${u} dB    V ${psnr(3)} dB] [ET     1 ] [L0 ] [L1 ]`;
    });
  const summary = (letter, prefix = '') => [
    `${prefix}\tTotal Frames |   Bitrate     Y-PSNR    U-PSNR    V-PSNR    YUV-PSNR`,
    `${prefix}\t        ${frames}    ${letter}    ${kbps}   ${psnr(0)}   ${psnr(2)}   ${psnr(3)}   ${psnr(1)}`,
  ];
  const seconds = (4.139 * scale).toFixed(3);
  const lines = {
    hm: [
      'HM software: Encoder Version [16.20] (including RExt)[Linux][GCC 9.3.0][64 bit]',
      `Input          File                    : D:\\sequences\\${input}.yuv`,
      `Real     Format                        : ${size} 6.25Hz`,
      `Frame index                            : 0 - ${frames - 1} (${frames} frames)`,
      `QP                                     : ${qp}.00`,
      `Internal bit depth                     : (Y:${depth}, C:${depth})`,
      ...pictures(`TId: 0 ( I-SLICE, nQP ${qp} QP ${qp} )`),
      'SUMMARY --------------------------------------------------------',
      ...summary('a'),
      'I Slices--------------------------------------------------------',
      ...summary('i'),
      ` Total Time:        ${seconds} sec.`,
    ],
    vtm: [
      'VVCSoftware: VTM Encoder Version 15.0 [Linux][GCC 12.2.0][64 bit] [SIMD=AVX2]',
      `TOOL CFG: IBD:${Number(depth > 8)} HAD:1`,
      ...pictures(`LId:  0 TId: 0 ( CRA, I-SLICE, QP ${qp} )`),
      'LayerId  0',
      ...summary('a'),
      ` Total Time:        ${seconds} sec. [user]        9.172 sec. [elapsed]`,
    ],
    vvenc: [
      'vvencFFapp: VVenC, the Fraunhofer H.266/VVC Encoder, version 1.13.0 [Linux][64 bit]',
      `vvenc [info]: Input File                             : /data/${input}.y4m`,
      `vvenc [info]: Real Format                            : ${size}  yuv420p  6.25 Hz  SDR  600 frames`,
      `vvenc [info]: Rate control                           : QP ${qp}`,
      ...summary('a', 'vvenc [info]:'),
      `vvencFFapp [info]: Total Time:       ${seconds} sec. [user]       1.209 sec. [elapsed]`,
    ],
  };
  return `${lines[encoder].join('\r\n')}\r\n`;
}

/** One log for each QP, by its file's name, in which `#` stands for the QP. */
export const logsOf = (name, encoder, options = {}) =>
  Object.fromEntries(QPS.map((qp) => [name.replace('#', qp), logOf(encoder, qp, options)]));
