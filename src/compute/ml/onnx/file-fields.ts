import { contentOf, fieldsOf, type Field } from './wire-format.js';

// These are field numbers of onnx.proto, for reading a file in its wire format.
export const MODEL = { IR_VERSION: 1, GRAPH: 7 };
export const GRAPH = { NODE: 1, INITIALIZER: 5 };
export const NODE = { INPUT: 1, OUTPUT: 2, OPERATOR: 4, ATTRIBUTE: 5 };
export const ATTRIBUTE = { NAME: 1, TENSOR: 5, INTS: 8, STRINGS: 9 };
export const TENSOR = { STRING_DATA: 6, NAME: 8, RAW_DATA: 9 };

export const textOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString();

/** Returns the fields of a node's attribute, or none if the node lacks it. */
export function attributeOf(node: readonly Field[], name: string): Field[] {
  const attributes = node.filter(({ number }) => number === NODE.ATTRIBUTE).map(({ content }) => fieldsOf(content));
  return attributes.find((attribute) => textOf(contentOf(attribute, ATTRIBUTE.NAME)) === name) ?? [];
}
