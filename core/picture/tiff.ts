/** What sharp does not tell about a TIFF. */

const COMPRESSION = 259;
const PHOTOMETRIC = 262;
const SUBSAMPLING = 530;
const YCBCR = 6;
const JPEG = [6, 7];

/** The first two 16-bit values of each tag in the first directory. */
function shortTags(bytes: Buffer): Map<number, [number, number]> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isLittle = bytes[0] === 0x49;
  const short = (at: number) => view.getUint16(at, isLittle);
  const huge = (at: number) => Number(view.getBigUint64(at, isLittle));
  const isBig = short(2) === 43;
  const directory = isBig ? huge(8) : view.getUint32(4, isLittle);
  const [count, first, size, value] = isBig
    ? [huge(directory), directory + 8, 20, 12]
    : [short(directory), directory + 2, 12, 8];
  const tags = new Map<number, [number, number]>();
  for (let i = 0, at = first; i < count && at + size <= bytes.length; i++, at += size) {
    tags.set(short(at), [short(at + value), short(at + value + 2)]);
  }
  return tags;
}

/** YCbCr that is neither subsampled nor JPEG, which sharp hands over unconverted as if it were RGB. */
export function isPlainYCbCrTiff(bytes: Buffer): boolean {
  const tags = shortTags(bytes);
  const isJpeg = JPEG.includes(tags.get(COMPRESSION)?.[0] ?? 1);
  return tags.get(PHOTOMETRIC)?.[0] === YCBCR && !isJpeg && String(tags.get(SUBSAMPLING)) === '1,1';
}
