// Reads the parts of an ONNX file that describe a graph and its weights.
import { readFileSync, statSync } from 'node:fs';
import protobuf from 'protobufjs';
import { InputError } from '../errors.js';
import { MAX_WEIGHTS } from '../network/layers.js';

/** Room for the most weights that a model may have, as 64-bit floats. */
const MAX_FILE_BYTES = 10 * MAX_WEIGHTS;
/** Each field becomes an object, so a file of little else would take gigabytes. */
const MAX_FIELDS = 200_000;

/** The field numbers are those of onnx.proto. */
const SCHEMA = `syntax = "proto2";
message Model { optional Graph graph = 7; }
message Graph {
  repeated Node nodes = 1; repeated Tensor initializers = 5; repeated Value inputs = 11; repeated Value outputs = 12;
}
message Node {
  repeated string inputs = 1; repeated string outputs = 2; optional string name = 3; optional string operator = 4;
  repeated Attribute attributes = 5; optional string domain = 7;
}
message Attribute {
  optional string name = 1; optional float real = 2; optional int64 whole = 3; optional string text = 4;
  optional Tensor tensor = 5; repeated int64 wholes = 8;
}
message Tensor {
  repeated int64 dims = 1; optional int32 type = 2; repeated float floats = 4; repeated int64 wholes = 7;
  optional string name = 8; optional bytes raw = 9; repeated double doubles = 10; optional int32 location = 14;
}
message Value { optional string name = 1; optional Type type = 2; }
message Type { optional TensorType tensor = 1; }
message TensorType { optional Shape shape = 2; }
message Shape { repeated Dimension dims = 1; }
message Dimension { optional int64 size = 1; }`;

export interface OnnxTensor {
  readonly name?: string;
  readonly dims: number[];
  readonly type?: number;
  readonly floats: number[];
  readonly doubles: number[];
  readonly wholes: number[];
  readonly raw?: Buffer;
  readonly location?: number;
}

export interface OnnxAttribute {
  readonly name?: string;
  readonly real?: number;
  readonly whole?: number;
  readonly wholes: number[];
  readonly text?: string;
  readonly tensor?: OnnxTensor;
}

export interface OnnxNode {
  readonly name?: string;
  readonly operator?: string;
  readonly domain?: string;
  readonly inputs: string[];
  readonly outputs: string[];
  readonly attributes: OnnxAttribute[];
}

export interface OnnxValue {
  readonly name?: string;
  readonly type?: { readonly tensor?: { readonly shape?: { readonly dims: { readonly size?: number }[] } } };
}

export interface OnnxGraph {
  readonly nodes: OnnxNode[];
  readonly initializers: OnnxTensor[];
  readonly inputs: OnnxValue[];
  readonly outputs: OnnxValue[];
}

export interface Constant {
  readonly dims: readonly number[];
  readonly values: Float64Array;
}

const WITH_LENGTH = 2;

function countFields(type: protobuf.Type, bytes: Uint8Array, count = 0): number {
  const reader = protobuf.Reader.create(bytes);
  while (reader.pos < reader.len && ++count <= MAX_FIELDS) {
    const tag = reader.uint32();
    const field = type.fieldsById[tag >>> 3]?.resolve();
    if ((tag & 7) !== WITH_LENGTH || !field) reader.skipType(tag & 7);
    else if (field.resolvedType instanceof protobuf.Type)
      count = countFields(field.resolvedType, reader.bytes(), count);
    else count += reader.bytes().length * Number(field.type === 'int64');
  }
  return count;
}

export function readOnnx(path: string): OnnxGraph {
  const stats = statSync(path);
  if (!stats.isFile()) throw new InputError('this is not a file');
  if (stats.size > MAX_FILE_BYTES) {
    throw new InputError(`it is over ${MAX_FILE_BYTES / 1e6} MB, and a model may have at most ${MAX_WEIGHTS} weights`);
  }
  const bytes = readFileSync(path);
  const type = protobuf.parse(SCHEMA).root.lookupType('Model');
  let graph: OnnxGraph | undefined;
  try {
    if (countFields(type, bytes) > MAX_FIELDS) throw new InputError(`its graph has over ${MAX_FIELDS} parts`);
    ({ graph } = type.toObject(type.decode(bytes), { longs: Number, arrays: true }));
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  if (!graph) throw new InputError('it is not an ONNX file, or it is damaged or cut short');
  return graph;
}

/** By ONNX's number for a type: its bytes, where it is listed, and how to read it. */
const TYPES = new Map<
  number | undefined,
  [number, 'floats' | 'doubles' | 'wholes', (raw: Buffer, at: number) => number]
>([
  [1, [4, 'floats', (raw, at) => raw.readFloatLE(at)]],
  [7, [8, 'wholes', (raw, at) => Number(raw.readBigInt64LE(at))]],
  [11, [8, 'doubles', (raw, at) => raw.readDoubleLE(at)]],
]);

export function constantOf(tensor: OnnxTensor, name: string): Constant {
  const { dims, raw } = tensor;
  const refusal = (reason: string) => new InputError(`tensor ${JSON.stringify(name)} ${reason}`);
  const type = TYPES.get(tensor.type);
  if (!type) throw refusal('does not hold 32-bit or 64-bit floats');
  if (tensor.location) throw refusal('lies in another file: export with the weights inside (external_data=False)');
  const count = dims.reduce((product, side) => product * side, 1);
  if (count > MAX_WEIGHTS)
    throw refusal(`has ${dims.join('×')} values, and a model may have at most ${MAX_WEIGHTS} weights`);
  const [size, list, read] = type;
  if (dims.some((side) => side < 0) || (raw ? raw.length / size : tensor[list].length) !== count) {
    throw refusal(`does not hold the ${dims.join('×') || 1} values that it declares`);
  }
  const values = raw ? new Float64Array(count).map((_, i) => read(raw, i * size)) : Float64Array.from(tensor[list]);
  if (!values.every(Number.isFinite)) throw refusal('holds NaN or infinity; did the training diverge?');
  return { dims, values };
}
