import { ATTRIBUTE, attributeOf, GRAPH, MODEL, NODE, TENSOR, textOf } from '../onnx/file-fields.js';
import { Graph, TREE_IR_VERSION, TREE_OPERATOR } from '../onnx/graph.js';
import { contentOf, delimitedField, fieldsOf, varintField, VarintReader, type Field } from '../onnx/wire-format.js';
import { fillMissingCodes } from '../estimators/trees/export/export-inputs.js';
import { BRANCH_MEMBER } from '../estimators/trees/export/export-trees.js';

/** ONNX Runtime stores a set of smaller codes as a bit mask, and NaN matches no such mask on any platform. */
const FIRST_LARGE_CODE = 30;

const tensorOf = (node: readonly Field[], name: string): Uint8Array =>
  contentOf(fieldsOf(contentOf(attributeOf(node, name), ATTRIBUTE.TENSOR)), TENSOR.RAW_DATA);

function hasLargeSet(node: readonly Field[]): boolean {
  const { buffer, byteOffset, length } = tensorOf(node, 'membership_values');
  const members = new DataView(buffer, byteOffset, length);
  for (let at = 0; at < length; at += 8) if (members.getFloat64(at, true) >= FIRST_LARGE_CODE) return true;
  return false;
}

/** Tells, for each input column up to the last that the trees read, whether it has a categorical split. */
function categoryColumns(node: readonly Field[]): boolean[] {
  const columns = new VarintReader(contentOf(attributeOf(node, 'nodes_featureids'), ATTRIBUTE.INTS));
  const modes = tensorOf(node, 'nodes_modes');
  const isCategory: boolean[] = [];
  // A single-leaf tree has a dummy threshold on the first column, which must not hide a categorical split there.
  for (let split = 0; split < modes.length; split++) isCategory[columns.next()] ||= modes[split] === BRANCH_MEMBER;
  return Array.from(isCategory, Boolean);
}

/** Returns the graph fields that replace `field`, or undefined if it is not a node that needs the repair. */
function repairedNode(field: Field, position: number): Uint8Array[] | undefined {
  if (field.number !== GRAPH.NODE) return undefined;
  const node = fieldsOf(field.content);
  if (textOf(contentOf(node, NODE.OPERATOR)) !== TREE_OPERATOR || !hasLargeSet(node)) return undefined;
  const isCategory = categoryColumns(node);
  const graph = new Graph(`repair${position}_`);
  const columns = graph.columns(textOf(contentOf(node, NODE.INPUT)), [...isCategory.keys()]);
  const input = delimitedField(NODE.INPUT, [Buffer.from(fillMissingCodes(graph, columns, isCategory))]);
  const rest = node.filter(({ number }) => number !== NODE.INPUT).map(({ whole }) => whole);
  return [graph.encodeNodes(), ...delimitedField(GRAPH.NODE, [...input, ...rest])];
}

/**
 * fitserve 0.1.0 exported trees without `fillMissingCodes`. This inserts it before the trees that need it, and returns
 * the new file in pieces, most of them views of `file`. It returns undefined if the file needs no repair. Callers see
 * the result's checksum, so its bytes must stay the same in later releases.
 */
export function repairedFile(file: Uint8Array): Uint8Array[] | undefined {
  const model = fieldsOf(file);
  if (contentOf(model, MODEL.IR_VERSION)[0] >= TREE_IR_VERSION) return undefined;
  const graph = fieldsOf(contentOf(model, MODEL.GRAPH));
  const repairs = graph.map(repairedNode);
  if (!repairs.some(Boolean)) return undefined;
  const content = graph.flatMap(({ whole }, position) => repairs[position] ?? whole);
  return model.flatMap(({ number, whole }) => {
    if (number === MODEL.IR_VERSION) return varintField(number, TREE_IR_VERSION);
    return number === MODEL.GRAPH ? delimitedField(number, content) : whole;
  });
}
