/**
 * Mends the flaws of a JPEG that change no pixel. The decoder reports only its first warning, so merely letting a
 * harmless one pass would also let pass any lost data after it. A mended file can be decoded strictly.
 */

const [BASELINE, EXTENDED, END_OF_IMAGE, START_OF_SCAN, JFIF] = [0xc0, 0xc1, 0xd9, 0xda, 0xe0];

/** A stuffed zero, a fill byte and a restart marker start no segment. */
const startsSegment = (code: number) => code >= 0xc0 && code !== 0xff && (code < 0xd0 || code > 0xd7);

function nextSegment(bytes: Buffer, from: number): number {
  let at = bytes.indexOf(0xff, from);
  while (at >= 0 && !startsSegment(bytes[at + 1])) at = bytes.indexOf(0xff, at + 1);
  return at < 0 ? bytes.length : at;
}

/** Corrects a field that decoders ignore, and names the flaw. `segment` starts at its marker. */
function mendSegment(segment: Buffer, isSequential: boolean): string | undefined {
  const [marker, label] = [segment[1], segment.toString('latin1', 4, 9)];
  if (marker === JFIF && label === 'JFIF\0' && segment[9] !== 1) {
    segment[9] = 1;
    return 'an unknown JFIF version';
  }
  const wholeSpectrum = Buffer.from([0, 63, 0]);
  if (marker === START_OF_SCAN && isSequential && segment.length > 7 && !segment.subarray(-3).equals(wholeSpectrum)) {
    segment.set(wholeSpectrum, segment.length - 3);
    return 'unset scan parameters';
  }
  return undefined;
}

export function mendJpeg(original: Buffer): { bytes: Buffer; flaws: string[] } {
  const parts = [original.subarray(0, 2)];
  const flaws = new Set<string>();
  let [isSequential, inScan] = [false, false];
  for (let at = 2; ; ) {
    const start = nextSegment(original, at);
    const between = original.subarray(at, start);
    if (inScan) parts.push(between);
    else if (between.some((byte) => byte !== 0xff)) flaws.add('stray bytes between its segments');
    const marker = original[start + 1];
    // Whether a sequential scan is whole shows in decoding it. A progressive file might lack whole scans unnoticed.
    const lacksEnd = start === original.length && inScan && isSequential;
    if (lacksEnd) flaws.add('no end marker');
    if (lacksEnd || marker === END_OF_IMAGE) parts.push(Buffer.from([0xff, END_OF_IMAGE]));
    if (marker === END_OF_IMAGE || start + 4 > original.length) break;

    at = start + 2 + original.readUInt16BE(start + 2);
    const segment = Buffer.from(original.subarray(start, at));
    isSequential ||= marker === BASELINE || marker === EXTENDED;
    inScan = marker === START_OF_SCAN;
    const flaw = mendSegment(segment, isSequential);
    if (flaw) flaws.add(flaw);
    parts.push(segment);
  }
  return { bytes: flaws.size > 0 ? Buffer.concat(parts) : original, flaws: [...flaws] };
}
