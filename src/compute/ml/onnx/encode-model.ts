import protos, { type onnx as Onnx } from 'onnx-proto';
import { ATTRIBUTE, GRAPH, MODEL, NODE } from './file-fields.js';
import { delimitedField, packedVarints } from './wire-format.js';

const { onnx } = protos;

/** The protobuf library allocates objects for each integer that it writes, and trees have millions. */
function attributePieces(attribute: Onnx.IAttributeProto): Uint8Array[] {
  const packed = attribute.ints instanceof Int32Array && packedVarints(attribute.ints);
  if (!packed) return [onnx.AttributeProto.encode(attribute).finish()];
  return [
    onnx.AttributeProto.encode({ ...attribute, ints: null }).finish(),
    ...delimitedField(ATTRIBUTE.INTS, [packed]),
  ];
}

function nodePieces({ attribute, ...node }: Onnx.INodeProto): Uint8Array[] {
  const attributes = (attribute ?? []).flatMap((each) => delimitedField(NODE.ATTRIBUTE, attributePieces(each)));
  return delimitedField(GRAPH.NODE, [onnx.NodeProto.encode(node).finish(), ...attributes]);
}

export function encodeModel(model: Onnx.IModelProto, { node, ...graph }: Onnx.IGraphProto): Uint8Array {
  const content = [...(node ?? []).flatMap(nodePieces), onnx.GraphProto.encode(graph).finish()];
  return Buffer.concat([onnx.ModelProto.encode(model).finish(), ...delimitedField(MODEL.GRAPH, content)]);
}
