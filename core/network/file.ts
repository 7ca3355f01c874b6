// The model file. docs/contracts-networks.md gives its layout.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../errors.js';
import {
  type IntegerModel,
  type Layer,
  MAX_WEIGHTS,
  OUTLINE,
  type Outline,
  shapesOf,
  sumsFit,
  sumsOf,
} from './layers.js';

export const MODEL_EXTENSION = '.model';

const MAGIC = 'iLnn';
const VERSION = 1;
const OUTLINE_AT = 12;
const DIGEST_BYTES = 16;
const MAX_FILE_BYTES = 4 * MAX_WEIGHTS;

export interface StoredModel extends IntegerModel {
  /** In hexadecimal. It covers all of the file, and is what a stream records. */
  readonly digest: string;
}

const digestOf = (body: Uint8Array): Buffer => createHash('sha256').update(body).digest().subarray(0, DIGEST_BYTES);

export function packModel({ layers, ...rest }: IntegerModel): Buffer {
  const text = Buffer.from(
    JSON.stringify({ ...rest, layers: layers.map(({ weights, biases, ...outline }) => outline) }),
  );
  const head = Buffer.alloc(OUTLINE_AT, MAGIC);
  head.writeUInt32LE(VERSION, 4);
  head.writeUInt32LE(text.length, 8);
  const numbers = layers.map(({ weights, biases }) => {
    const bytes = Buffer.alloc(weights.byteLength + biases.byteLength);
    for (let i = 0; i < weights.length; i++) bytes.writeInt16LE(weights[i], 2 * i);
    for (let i = 0; i < biases.length; i++) bytes.writeInt32LE(biases[i], weights.byteLength + 4 * i);
    return bytes;
  });
  const body = Buffer.concat([head, text, ...numbers]);
  return Buffer.concat([body, digestOf(body)]);
}

function parseOutline(text: Buffer): Outline {
  let written: unknown;
  try {
    written = JSON.parse(text.toString());
  } catch {
    throw new InputError('its outline is not JSON');
  }
  const { data, error } = OUTLINE.safeParse(written);
  if (data) return data;
  throw new InputError(`its outline is not valid: ${error.issues[0].path.join('.')}: ${error.issues[0].message}`);
}

function readLayers({ inputs, layers }: Outline, numbers: Buffer): Layer[] {
  const shapes = shapesOf(layers, inputs);
  const sums = layers.map((layer) => sumsOf(layer, shapes));
  if (sums.reduce((bytes, { count, terms }) => bytes + count * (2 * terms + 4), 0) !== numbers.length) {
    throw new InputError('it does not hold as many weights as its layers need');
  }
  let at = 0;
  return layers.map((layer, index) => {
    const { count, terms } = sums[index];
    const [weights, biases] = [new Int16Array(count * terms), new Int32Array(count)];
    for (let i = 0; i < weights.length; i++, at += 2) weights[i] = numbers.readInt16LE(at);
    for (let i = 0; i < biases.length; i++, at += 4) biases[i] = numbers.readInt32LE(at);
    if ('shift' in layer && !sumsFit(weights, biases, layer.shift)) {
      throw new InputError(`layer ${index + 1}: its sums could overflow 32 bits`);
    }
    return { ...layer, weights, biases };
  });
}

export function unpackModel(bytes: Buffer): StoredModel {
  if (bytes.length < OUTLINE_AT + DIGEST_BYTES || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) {
    throw new InputError('it is not a model file; "intralab model import" makes one from an ONNX file');
  }
  const version = bytes.readUInt32LE(4);
  if (version !== VERSION) throw new InputError(`it has format version ${version}, and this intralab reads ${VERSION}`);
  const [body, digest] = [bytes.subarray(0, -DIGEST_BYTES), bytes.subarray(-DIGEST_BYTES)];
  if (!digestOf(body).equals(digest)) throw new InputError('it is damaged or cut short: its digest does not match');
  const numbersAt = OUTLINE_AT + bytes.readUInt32LE(8);
  const outline = parseOutline(body.subarray(OUTLINE_AT, numbersAt));
  return { ...outline, layers: readLayers(outline, body.subarray(numbersAt)), digest: digest.toString('hex') };
}

/** A codec is made for every picture of an experiment, so a model is unpacked again only if its bytes have changed. */
const known = new Map<string, { bytes: Buffer; model: StoredModel }>();

/** Errors call the file by `name`. */
export function readModel(path: string, name = path): StoredModel {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) throw new InputError('there is no such file');
    if (stats.size > MAX_FILE_BYTES) throw new InputError(`it is over ${MAX_FILE_BYTES / 1e6} MB`);
    const bytes = readFileSync(path);
    const earlier = known.get(path);
    const model = earlier?.bytes.equals(bytes) ? earlier.model : unpackModel(bytes);
    known.set(path, { bytes, model });
    return model;
  } catch (error) {
    if (!(error instanceof InputError || (error instanceof Error && 'code' in error))) throw error;
    throw new InputError(`model ${name}: ${error.message}`);
  }
}
