// NumPy's NPZ format: a zip file with one NPY file for each array. Arrays grow row by row, and wait on disk.
import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { type Extent, Spool } from './spool.js';

const TYPES = {
  bool: ['|b1', Uint8Array],
  uint16: ['<u2', Uint16Array],
  int32: ['<i4', Int32Array],
  float32: ['<f4', Float32Array],
} as const;

export type NumberType = keyof typeof TYPES;

/** What a growing array may hold in memory. */
const BUFFER_BYTES = 1 << 16;

/** No clock or time zone shows in the file, so the same dump has the same bytes. */
const ZIP_ENTRY = { compress: false, mtime: new Date(1980, 0, 1), forceDosTimestamp: true };

function npyHeader(descr: string, shape: readonly number[]): Buffer {
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.map((n) => `${n},`).join(' ')})}`;
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const start = `\x93NUMPY\x01\x00${String.fromCharCode(length & 255, length >> 8)}`;
  return Buffer.from(`${start}${fields.padEnd(length - 1)}\n`, 'latin1');
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** An array whose first dimension grows. */
export class Column {
  rows = 0;
  readonly extents: Extent[] = [];
  private readonly rowLength: number;
  private readonly buffer: InstanceType<(typeof TYPES)[NumberType][1]>;
  private used = 0;

  constructor(
    private readonly spool: Spool,
    readonly type: NumberType,
    readonly rowShape: readonly number[],
  ) {
    const Values = TYPES[type][1];
    this.rowLength = rowShape.reduce((length, side) => length * side, 1);
    this.buffer = new Values(Math.max(this.rowLength, BUFFER_BYTES / Values.BYTES_PER_ELEMENT));
  }

  add(row: number | boolean | ArrayLike<number>): void {
    if (this.used + this.rowLength > this.buffer.length) this.flush();
    if (typeof row === 'object') this.buffer.set(row, this.used);
    else this.buffer[this.used] = Number(row);
    this.used += this.rowLength;
    this.rows++;
  }

  flush(): void {
    this.extents.push(this.spool.write(bytesOf(this.buffer.subarray(0, this.used))));
    this.used = 0;
  }
}

interface Entry {
  readonly descr: string;
  readonly shape: readonly number[];
  readonly extents: readonly Extent[];
}

export class NpzWriter {
  private readonly spool: Spool;
  private readonly entries = new Map<string, Entry>();
  private readonly columns = new Map<string, Column>();

  /** The arrays wait in a temporary file in this folder. */
  constructor(folder: string) {
    this.spool = new Spool(folder);
  }

  /** The array of that name, which is begun if it is new. */
  column(name: string, type: NumberType, ...rowShape: number[]): Column {
    const column = this.columns.get(name) ?? new Column(this.spool, type, rowShape);
    this.columns.set(name, column);
    return column;
  }

  addSamples(name: string, shape: readonly number[], samples: Uint16Array): void {
    this.entries.set(name, { descr: TYPES.uint16[0], shape, extents: [this.spool.write(bytesOf(samples))] });
  }

  /** A list of texts, or one text as an array without dimensions. */
  addText(name: string, text: string | readonly string[]): void {
    const texts = [text].flat().map((one) => Array.from(one, (letter) => letter.codePointAt(0) as number));
    const longest = texts.reduce((most, { length }) => Math.max(most, length), 1);
    const codes = new Uint32Array(texts.length * longest);
    for (const [index, one] of texts.entries()) codes.set(one, index * longest);
    const shape = typeof text === 'string' ? [] : [texts.length];
    this.entries.set(name, { descr: `<U${longest}`, shape, extents: [this.spool.write(bytesOf(codes))] });
  }

  /** The bytes of the file. */
  finish(): AsyncIterable<Uint8Array> {
    for (const [name, column] of this.columns) {
      column.flush();
      const { type, rows, rowShape, extents } = column;
      this.entries.set(name, { descr: TYPES[type][0], shape: [rows, ...rowShape], extents });
    }
    const zip = new ZipFile();
    const output = zip.outputStream as Readable;
    const fail = (error: Error) => output.destroy(error);
    zip.on('error', fail);
    const { compare } = new Intl.Collator('en', { numeric: true });
    for (const [name, entry] of [...this.entries].sort(([a], [b]) => compare(a, b))) {
      const open = () => Readable.from(this.npy(entry), { objectMode: false }).on('error', fail);
      zip.addReadStreamLazy(`${name}.npy`, ZIP_ENTRY, (give) => give(null, open()));
    }
    zip.end();
    return output;
  }

  close(): void {
    this.spool.close();
  }

  private *npy({ descr, shape, extents }: Entry): Generator<Uint8Array> {
    yield npyHeader(descr, shape);
    for (const extent of extents) yield this.spool.read(extent);
  }
}
