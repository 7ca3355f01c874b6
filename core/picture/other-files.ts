/** Files that people bring but that we do not read: what each one is, and the command that makes it readable. */

interface OtherKind {
  /** First bytes, as Latin-1, that raw samples will not spell by chance. */
  readonly signature?: RegExp;
  /** First bytes that they might. */
  readonly weakSignature?: RegExp;
  readonly extension: RegExp;
  advice(file: string): string;
}

const startsWith = (...patterns: string[]) => new RegExp(`^(?:${patterns.join('|')})`, 's');

const OTHER_KINDS: readonly OtherKind[] = [
  {
    // AVIF and HEIF, GIF, JPEG XL, JPEG 2000, OpenEXR and Radiance; BMP, DPX, bare codestreams and other Netpbm kinds.
    signature: startsWith(
      '.{4}ftyp(avif|hei[cx]|mif1)',
      'GIF8[79]a',
      '\0\0\0\x0c(JXL |jP  )',
      'v/1\x01',
      '#\\?RADIANCE',
    ),
    weakSignature: startsWith('BM.{4}\0{4}', 'SDPX', 'XPDS', '\xff\x0a', '\xff\x4f\xff\x51', 'P[147Ff]\\s'),
    extension: /\.(gif|bmp|avif|hei[cf]|jxl|jp2|j2k|exr|hdr|dpx|tga|pbm|pam|pfm)$/i,
    advice: (file) => `this kind of image is not read. Save it as PNG, as with: ffmpeg -i ${file} picture.png`,
  },
  {
    // MP4 and QuickTime, Matroska, AVI, IVF, FLV, Ogg, MXF and ASF; bare byte streams and transport streams.
    signature: startsWith(
      '.{4}(ftyp|styp)',
      '\0.{3}(moov|mdat|wide)',
      '\x1a\x45\xdf\xa3',
      'RIFF.{4}AVI ',
      'DKIF\0\0',
      'FLV\x01',
      'OggS\0',
      '\x06\x0e\\+\x34\x02\x05',
      '\x30\x26\xb2\x75\x8e\x66',
    ),
    weakSignature: startsWith('\0\0\0?\x01', '(.{4})?G[\x40-\x5f].{186}(.{4})?G'),
    extension: /\.(mp4|m[24]v|mov|mkv|webm|avi|flv|ogv|mxf|wmv|mpe?g|m?ts|m2ts|3gp|ivf|obu|av1|h?26[456]|hevc|vvc)$/i,
    advice: (file) =>
      'this is compressed video. Let ffmpeg decode it into a pipe:\n' +
      `  ffmpeg -i ${file} -strict -1 -f yuv4mpegpipe - | intralab encode - --qp 32 -o out.bin\n` +
      `For an experiment, write a file: ffmpeg -i ${file} -strict -1 clip.y4m`,
  },
  {
    // gzip, xz, Zstandard, bzip2, zip, 7-Zip and RAR.
    signature: startsWith(
      '\x1f\x8b\x08[\0\x08]',
      '\xfd7zXZ\0',
      '\\(\xb5/\xfd',
      'BZh[1-9]1AY&SY',
      'PK\x03\x04',
      '7z\xbc\xaf',
      'Rar!\x1a',
    ),
    extension: /\.(gz|tgz|xz|zst|bz2|zip|7z|rar|tar)$/i,
    advice: () => 'this is an archive or a compressed file. Unpack it first.',
  },
  {
    extension: /\.cfg$/i,
    advice: () => 'the .cfg of a sequence can be an input of an experiment. Here, name the video itself.',
  },
];

/** Why the file cannot be read, if it is of a known other kind. The more it looks raw, the more evidence that takes. */
export function adviceForOtherFile(head: Buffer, name: string, rawBy?: 'name' | 'options'): string | undefined {
  const text = head.toString('latin1', 0, 256);
  const kind =
    OTHER_KINDS.find(({ signature }) => signature?.test(text)) ??
    OTHER_KINDS.find(({ extension }) => rawBy !== 'name' && extension.test(name)) ??
    OTHER_KINDS.find(({ weakSignature }) => rawBy === undefined && weakSignature?.test(text));
  return kind?.advice(name === 'standard input' ? 'FILE' : forShell(name));
}

function forShell(path: string): string {
  return /^[\w./][\w./-]*$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
