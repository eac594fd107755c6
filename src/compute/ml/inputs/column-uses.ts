import type { Signature } from '../onnx/contract.js';
import { ATTRIBUTE, attributeOf, GRAPH, MODEL, NODE, TENSOR, textOf } from '../onnx/file-fields.js';
import type { Tensor } from '../onnx/graph.js';
import { contentOf, fieldsOf, type Field } from '../onnx/wire-format.js';

/** What a model's graph does with one raw column. */
export interface ColumnUse {
  /** Whether a table gives each of the column's training values a category code. */
  isCoded: boolean;
  /** Whether the column is read as a quantity or as words. */
  isComputedOn: boolean;
  /** Whether the stage TimeOfDay reads the column. */
  isTime?: boolean;
  /** The strings in those tables, and those that expressions compare the column with. */
  keys: Set<string>;
}

/** The raw column that each column of a tensor holds unchanged, if any. */
type Origins = (ColumnUse | undefined)[];

/** `codeStrings` writes "0:" before the first column's values, "1:" before the second's, and so on. */
const FIRST_PREFIX = '0:';

/** Expressions apply these to raw columns, to count rows and to compare two texts. Neither looks into a value. */
const WHOLE_VALUE_OPERATORS = new Set(['Shape', 'Equal']);

function int64sOf(tensor: readonly Field[]): number[] {
  return Array.from(new BigInt64Array(Uint8Array.from(contentOf(tensor, TENSOR.RAW_DATA)).buffer), Number);
}

/** Follows the raw columns through the operators that only move them, up to those that use them. */
class Tracer {
  private readonly prefixed = new Set<Tensor>();

  constructor(
    private readonly origins: Map<Tensor, Origins>,
    private readonly constants: ReadonlyMap<Tensor, readonly Field[]>,
  ) {}

  visit(fields: readonly Field[]): void {
    const inputs = fields.filter(({ number }) => number === NODE.INPUT).map(({ content }) => textOf(content));
    if (!inputs.some((input) => this.origins.has(input))) return;
    const [operator, output] = [NODE.OPERATOR, NODE.OUTPUT].map((number) => textOf(contentOf(fields, number)));
    if (WHOLE_VALUE_OPERATORS.has(operator)) return;
    const traced = this.trace(operator, inputs, output, fields);
    if (traced) this.origins.set(output, traced);
    else for (const use of inputs.flatMap((input) => this.origins.get(input))) if (use) use.isComputedOn = true;
  }

  /** Returns the origins of the node's output, or undefined if the node computes on its inputs. */
  private trace(
    operator: string,
    inputs: readonly Tensor[],
    output: Tensor,
    node: readonly Field[],
  ): Origins | undefined {
    const all = inputs.map((input) => this.origins.get(input));
    const [first, second] = all;
    const constant = inputs.map((input) => this.constants.get(input));
    switch (operator) {
      case 'Cast':
        return first;
      case 'Concat':
        return all.includes(undefined) ? undefined : all.flat();
      case 'Gather':
        return first && constant[1] && int64sOf(constant[1]).map((at) => first[at]);
      case 'StringConcat':
        if (textOf(contentOf(constant[0] ?? [], TENSOR.STRING_DATA)) !== FIRST_PREFIX) return undefined;
        this.prefixed.add(output);
        return second;
      case 'LabelEncoder':
        return first && this.lookUp(first, attributeOf(node, 'keys_strings'), this.prefixed.has(inputs[0]));
      case 'RegexFullMatch':
        // No other stage matches a pattern against whole cells.
        for (const use of first ?? []) if (use) use.isTime = true;
        return undefined;
      default:
        return undefined;
    }
  }

  private lookUp(columns: Origins, stringKeys: readonly Field[], isPrefixed: boolean): Origins {
    const isComparison = !isPrefixed && stringKeys.length > 0;
    for (const use of columns) if (use && !isComparison) use.isCoded = true;
    for (const { number, content } of stringKeys) {
      if (number !== ATTRIBUTE.STRINGS || content.length === 0) continue;
      const key = textOf(content);
      const colon = isPrefixed ? key.indexOf(':') : -1;
      columns[isPrefixed ? Number(key.slice(0, colon)) : 0]?.keys.add(key.slice(colon + 1));
    }
    return columns.map(() => undefined);
  }
}

/**
 * Reads from an ONNX file of any release how it uses each raw column. The file is the one record that holds for every
 * pipeline and blend, and the only one of the categories of a version made by 0.1.0.
 */
export function columnUses(file: Uint8Array, { numbers, strings }: Signature): Map<string, ColumnUse> {
  const uses = new Map<string, ColumnUse>();
  for (const { name } of [...numbers, ...strings])
    uses.set(name, { isCoded: false, isComputedOn: false, keys: new Set() });
  const graph = fieldsOf(contentOf(fieldsOf(file), MODEL.GRAPH));
  const constants = graph.filter(({ number }) => number === GRAPH.INITIALIZER).map(({ content }) => fieldsOf(content));
  const tracer = new Tracer(
    new Map([
      ['numbers', numbers.map(({ name }) => uses.get(name))],
      ['strings', strings.map(({ name }) => uses.get(name))],
    ]),
    new Map(constants.map((tensor) => [textOf(contentOf(tensor, TENSOR.NAME)), tensor])),
  );
  for (const { number, content } of graph) {
    if (number !== GRAPH.NODE) continue;
    const node = fieldsOf(content);
    // The nodes after this one only size the intervals, with categories and numbers that the prediction may not use so.
    if (textOf(contentOf(node, NODE.OUTPUT)) === 'prediction') break;
    tracer.visit(node);
  }
  return uses;
}
