import protos, { type onnx as Onnx } from 'onnx-proto';
import { encodeModel } from './encode-model.js';

const { onnx } = protos;
const { DataType } = onnx.TensorProto;
const { AttributeType } = onnx.AttributeProto;

/** The name of a value in a graph. */
export type Tensor = string;

export const ELEMENT_TYPES = {
  float: DataType.FLOAT,
  double: DataType.DOUBLE,
  uint8: DataType.UINT8,
  int32: DataType.INT32,
  int64: DataType.INT64,
  bool: DataType.BOOL,
  string: DataType.STRING,
};
export type ElementType = keyof typeof ELEMENT_TYPES;

export type TensorData = Float64Array | Float32Array | BigInt64Array | Int32Array | Uint8Array | readonly string[];

/** The value of a node's attribute. A bare number is written as an integer. */
export type Attribute =
  | number
  | string
  | { float: number }
  | { ints: ArrayLike<number> }
  | { floats: ArrayLike<number> }
  | { strings: readonly string[] }
  | { tensor: TensorData }
  | { graph: Onnx.IGraphProto };

const IR_VERSION = 10;
/**
 * Files with trees declare this IR version, which ONNX Runtime 1.23 is the first to load. That locks out 1.21 and 1.22,
 * which give wrong answers for some trees and hang on others.
 */
export const TREE_IR_VERSION = 11;
export const TREE_OPERATOR = 'TreeEnsemble';
/** The oldest ONNX Runtime release that runs every exported file correctly. */
export const MIN_ONNX_RUNTIME = '1.23';
const OPSETS = new Map([
  ['', 21],
  ['ai.onnx.ml', 5],
  ['com.microsoft', 1],
]);

const utf8 = (text: string): Uint8Array => Buffer.from(text, 'utf8');

function tensorProto(data: TensorData, dims: readonly number[] = [data.length]): Onnx.ITensorProto {
  if (!ArrayBuffer.isView(data)) return { dims: [...dims], dataType: DataType.STRING, stringData: data.map(utf8) };
  const rawData = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  return { dims: [...dims], dataType: ELEMENT_TYPES[elementTypeOf(data)], rawData };
}

function elementTypeOf(data: ArrayBufferView): ElementType {
  if (data instanceof Float64Array) return 'double';
  if (data instanceof Float32Array) return 'float';
  if (data instanceof BigInt64Array) return 'int64';
  return data instanceof Int32Array ? 'int32' : 'uint8';
}

/** An Int32Array stays one, for `encodeModel` to pack. The protobuf library only indexes the list. */
const intsOf = (ints: ArrayLike<number>): number[] =>
  ints instanceof Int32Array ? (ints.slice() as ArrayLike<number> as number[]) : Array.from(ints);

function attributeProto(name: string, value: Attribute): Onnx.IAttributeProto {
  if (typeof value === 'number') return { name, type: AttributeType.INT, i: value };
  if (typeof value === 'string') return { name, type: AttributeType.STRING, s: utf8(value) };
  if ('float' in value) return { name, type: AttributeType.FLOAT, f: value.float };
  if ('ints' in value) return { name, type: AttributeType.INTS, ints: intsOf(value.ints) };
  if ('floats' in value) return { name, type: AttributeType.FLOATS, floats: Array.from(value.floats) };
  if ('strings' in value) return { name, type: AttributeType.STRINGS, strings: value.strings.map(utf8) };
  if ('graph' in value) return { name, type: AttributeType.GRAPH, g: value.graph };
  return { name, type: AttributeType.TENSOR, t: tensorProto(value.tensor) };
}

/** Declares `[N, ...widths]`, where N is the number of rows. */
function rowsOf(name: string, type: ElementType, widths: readonly (number | string)[]): Onnx.IValueInfoProto {
  const dim = ['N', ...widths].map((size) => (typeof size === 'string' ? { dimParam: size } : { dimValue: size }));
  return { name, type: { tensorType: { elemType: ELEMENT_TYPES[type], shape: { dim } } } };
}

function scalarOf(name: string, type: ElementType): Onnx.IValueInfoProto {
  return { name, type: { tensorType: { elemType: ELEMENT_TYPES[type], shape: {} } } };
}

function anyShape(name: string, type: ElementType): Onnx.IValueInfoProto {
  return { name, type: { tensorType: { elemType: ELEMENT_TYPES[type] } } };
}

/** Builds an ONNX model. Values get generated names, so no user's text becomes an identifier. */
export class Graph {
  private readonly nodes: Onnx.INodeProto[] = [];
  private readonly initializers: Onnx.ITensorProto[] = [];
  private readonly inputs: Onnx.IValueInfoProto[] = [];
  private readonly outputs: Onnx.IValueInfoProto[] = [];
  private readonly domains = new Set(['']);
  private valueCount = 0;

  /** Generated names start with `prefix`, which keeps them apart from those of another graph. */
  constructor(private readonly prefix = 'v') {}

  /** Declares an input of shape `[N, width]`. A width that is a name may differ between runs. */
  input(name: string, type: ElementType, width: number | string): Tensor {
    this.inputs.push(rowsOf(name, type, [width]));
    return name;
  }

  /** Declares an output of shape `[N, width]`, or `[N]` without a width. */
  output(name: string, value: Tensor, type: ElementType, width?: number): void {
    this.nodes.push({ opType: 'Identity', domain: '', input: [value], output: [name] });
    this.outputs.push(rowsOf(name, type, width === undefined ? [] : [width]));
  }

  /** Declares an input whose shape does not depend on the number of rows. */
  fixedInput(name: string, type: ElementType, dims: readonly number[]): Tensor {
    const shape = { dim: dims.map((dimValue) => ({ dimValue })) };
    this.inputs.push({ name, type: { tensorType: { elemType: ELEMENT_TYPES[type], shape } } });
    return name;
  }

  /** Declares a value as an output under its own name, and leaves its shape to be inferred. */
  expose(value: Tensor, type: ElementType): Tensor {
    this.outputs.push(anyShape(value, type));
    return value;
  }

  /** Adds an initializer, which is one-dimensional unless `dims` is given. */
  constant(data: TensorData, dims?: readonly number[]): Tensor {
    const name = this.newName();
    this.initializers.push({ ...tensorProto(data, dims), name });
    return name;
  }

  doubles(values: ArrayLike<number>, dims?: readonly number[]): Tensor {
    return this.constant(Float64Array.from(values), dims);
  }

  int64s(values: ArrayLike<number>, dims?: readonly number[]): Tensor {
    return this.constant(BigInt64Array.from(Array.from(values), BigInt), dims);
  }

  scalar(value: number): Tensor {
    return this.doubles([value], []);
  }

  /**
   * Adds a node and returns its first output. `operator` is a name such as `Add`, or has a domain:
   * `ai.onnx.ml.LabelEncoder`.
   */
  op(operator: string, input: readonly Tensor[], attributes: Record<string, Attribute> = {}): Tensor {
    return this.opWithOutputs(1, operator, input, attributes)[0];
  }

  /** Adds a node as `op` does, and returns its first `count` outputs. */
  opWithOutputs(
    count: number,
    operator: string,
    input: readonly Tensor[],
    attributes: Record<string, Attribute> = {},
  ): Tensor[] {
    const dot = operator.lastIndexOf('.');
    const domain = operator.slice(0, Math.max(dot, 0));
    const output = Array.from({ length: count }, () => this.newName());
    this.domains.add(domain);
    this.nodes.push({
      opType: operator.slice(dot + 1),
      domain,
      input: [...input],
      output,
      attribute: Object.entries(attributes).map(([name, value]) => attributeProto(name, value)),
    });
    return output;
  }

  /**
   * Adds a Loop that computes `while (goesOn(value)) value = step(value)`. The value's shape may change between
   * iterations.
   */
  repeatWhile(
    start: Tensor,
    type: ElementType,
    goesOn: (value: Tensor) => Tensor,
    step: (value: Tensor) => Tensor,
  ): Tensor {
    const [turn, condition, current] = [this.newName(), this.newName(), this.newName()];
    const bodyStart = this.nodes.length;
    const next = step(current);
    const output = [anyShape(goesOn(next), 'bool'), anyShape(next, type)];
    const input = [scalarOf(turn, 'int64'), scalarOf(condition, 'bool'), anyShape(current, type)];
    const body = { name: this.newName(), node: this.nodes.splice(bodyStart), input, output };
    return this.op('Loop', ['', goesOn(start), start], { body: { graph: body } });
  }

  cast(value: Tensor, type: ElementType): Tensor {
    return this.op('Cast', [value], { to: ELEMENT_TYPES[type] });
  }

  /** Replaces each NaN in `value` with `fill`, which is broadcast. */
  fillNaN(value: Tensor, fill: Tensor): Tensor {
    return this.op('Where', [this.op('IsNaN', [value]), fill, value]);
  }

  /**
   * Adds a node whose result is NaN wherever its first input is. ONNX does not specify how Min, Max and Clip treat NaN.
   */
  opKeepingNaN(operator: string, input: readonly Tensor[]): Tensor {
    return this.op('Where', [this.op('IsNaN', [input[0]]), input[0], this.op(operator, input)]);
  }

  /** Picks columns of an `[N, width]` value. */
  columns(value: Tensor, indices: ArrayLike<number>): Tensor {
    return this.op('Gather', [value, this.int64s(indices)], { axis: 1 });
  }

  /** Concatenates `[N, width]` values along the column axis. */
  concat(values: readonly Tensor[]): Tensor {
    return values.length === 1 ? values[0] : this.op('Concat', values, { axis: 1 });
  }

  encode(metadata: Record<string, string> = {}): Uint8Array {
    const model = {
      irVersion: this.nodes.some(({ opType }) => opType === TREE_OPERATOR) ? TREE_IR_VERSION : IR_VERSION,
      producerName: 'fitserve',
      opsetImport: [...OPSETS]
        .filter(([domain]) => this.domains.has(domain))
        .map(([domain, version]) => ({ domain, version })),
      metadataProps: Object.entries(metadata).map(([key, value]) => ({ key, value })),
    };
    return encodeModel(model, {
      name: 'pipeline',
      node: this.nodes,
      initializer: this.initializers,
      input: this.inputs,
      output: this.outputs,
    });
  }

  /** Encodes only the nodes and initializers, as fields that can be spliced into an encoded GraphProto. */
  encodeNodes(): Uint8Array {
    return onnx.GraphProto.encode({ node: this.nodes, initializer: this.initializers }).finish();
  }

  private newName(): string {
    return `${this.prefix}${this.valueCount++}`;
  }
}
