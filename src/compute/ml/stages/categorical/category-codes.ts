import { featuresOf, type Blocks, type CodedStrings, type StringBlock } from '../../data/blocks.js';
import { denseBlock, type DenseBlock, type Feature } from '../../data/matrix.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { inSequence, fitEachBlock, type BlockTransform, type FittedStage } from '../stage.js';

export const ORDERS = ['frequencyDesc', 'frequencyAsc', 'alphabetDesc', 'alphabetAsc'] as const;
export type Order = (typeof ORDERS)[number];

/** Above this, float32 cannot tell neighboring integers apart. */
const FLOAT_INTEGERS = 2 ** 24;

/** Values of equal frequency are sorted in ascending order. */
function ordered<Value extends string | number>(counts: Iterable<[Value, number]>, order: Order): Value[] {
  const sign = order.endsWith('Desc') ? -1 : 1;
  const byFrequency = order.startsWith('frequency');
  return [...counts]
    .sort(([a, countA], [b, countB]) =>
      byFrequency ? sign * (countA - countB) || (a < b ? -1 : 1) : sign * (a < b ? -1 : 1),
    )
    .map(([value]) => value);
}

const positionsOf = <Value>(values: readonly Value[]): Map<Value, number> =>
  new Map(values.map((value, at) => [value, at]));

function countStrings({ codes, dictionary }: CodedStrings): [string, number][] {
  const counts = new Int32Array(dictionary.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return dictionary.flatMap((label, code): [string, number][] =>
    counts[code] > 0 && label !== '' ? [[label, counts[code]]] : [],
  );
}

function encodeStrings({ codes, dictionary }: CodedStrings, positions: ReadonlyMap<string, number>): Float64Array {
  const byCode = Float64Array.from(dictionary, (label) => positions.get(label) ?? NaN);
  const encoded = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) encoded[row] = byCode[codes[row]];
  return encoded;
}

function codeStrings(training: StringBlock, order: Order): BlockTransform<'strings'> {
  const labels = featuresOf(training).map((_, column) => ordered(countStrings(training.column(column)), order));
  const positions = labels.map(positionsOf);
  const features = featuresOf(training).map((feature, at): Feature => ({
    ...feature,
    categories: labels[at].length,
    labels: labels[at],
  }));
  return {
    transform: (block) => [denseBlock(features, (column) => encodeStrings(block.column(column), positions[column]))],
    addToGraph(graph, { width, values }) {
      // A prefix for each column lets one table serve them all, where a node a column would cost each prediction.
      const prefixes = labels.map((_, column) => `${column}:`);
      const codes = graph.op(
        'ai.onnx.ml.LabelEncoder',
        [graph.op('StringConcat', [graph.constant(prefixes), values])],
        {
          // No prefixed string is empty; this key keeps the table from being so.
          keys_strings: {
            strings: ['', ...labels.flatMap((names, column) => names.map((name) => prefixes[column] + name))],
          },
          values_floats: { floats: [NaN, ...labels.flatMap((names) => [...names.keys()])] },
          default_float: { float: NaN },
        },
      );
      return [{ kind: 'dense', width, values: graph.cast(codes, 'double') }];
    },
  };
}

/** The codes of one numeric column. Values are matched as floats where possible, as the graph may compute a last bit otherwise. */
class NumberCodes {
  readonly keys: number[];
  private readonly positions: Map<number, number>;

  private constructor(
    counts: Map<number, number>,
    private readonly asFloat: boolean,
    order: Order,
  ) {
    this.keys = ordered(counts, order);
    this.positions = positionsOf(this.keys);
  }

  /** Returns undefined for a column without values, or with more than `maxCategories`. */
  static fit(values: Float64Array, order: Order, maxCategories: number): NumberCodes | undefined {
    const asFloat = !values.some((value) => Math.abs(value) >= FLOAT_INTEGERS);
    const counts = new Map<number, number>();
    for (let row = 0; row < values.length && counts.size <= maxCategories; row++) {
      const key = asFloat ? Math.fround(values[row]) : values[row];
      if (!Number.isNaN(key)) counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return counts.size > 0 && counts.size <= maxCategories ? new NumberCodes(counts, asFloat, order) : undefined;
  }

  get labels(): string[] {
    return this.keys.map((key) => String(this.asFloat && !Number.isInteger(key) ? Number(key.toPrecision(7)) : key));
  }

  encode(values: Float64Array): Float64Array {
    return values.map((value) => this.positions.get(this.asFloat ? Math.fround(value) : value) ?? NaN);
  }

  addToGraph(graph: Graph, values: Tensor): Tensor {
    const positions = Float32Array.from(this.keys.keys());
    if (!this.asFloat) {
      const tables = {
        keys_tensor: { tensor: Float64Array.from(this.keys) },
        values_tensor: { tensor: Float64Array.from(positions) },
      };
      return graph.op('ai.onnx.ml.LabelEncoder', [values], {
        ...tables,
        default_tensor: { tensor: Float64Array.of(NaN) },
      });
    }
    const tables = {
      keys_floats: { floats: this.keys },
      values_floats: { floats: positions },
      default_float: { float: NaN },
    };
    return graph.cast(graph.op('ai.onnx.ml.LabelEncoder', [graph.cast(values, 'float')], tables), 'double');
  }
}

function codeNumbers(training: DenseBlock, order: Order, maxCategories: number): BlockTransform<'dense'> {
  const inputs = featuresOf(training);
  const codes = inputs.map(({ categories }, at) =>
    categories === undefined ? NumberCodes.fit(training.column(at), order, maxCategories) : undefined,
  );
  const features = inputs.map(({ name, source }, at): Feature => {
    const labels = codes[at]?.labels;
    return labels ? { name, source, categories: labels.length, labels } : inputs[at];
  });
  return {
    transform: (block) => [denseBlock(features, (at) => codes[at]?.encode(block.column(at)) ?? block.column(at))],
    addToGraph(graph, block) {
      const coded = codes.flatMap((column, at) => column?.addToGraph(graph, graph.columns(block.values, [at])) ?? []);
      if (coded.length === 0) return [block];
      let next = block.width;
      const picks = codes.map((column, at) => (column ? next++ : at));
      return [{ ...block, values: graph.columns(graph.concat([block.values, ...coded]), picks) }];
    },
  };
}

/**
 * Replaces every string column by codes, and likewise each numeric one that has at most `maxNumberCategories` values.
 * A missing or unseen value becomes NaN.
 */
export function fitCategoryCodes(
  input: Blocks,
  { order = 'frequencyDesc', maxNumberCategories = 0 }: { order?: Order; maxNumberCategories?: number } = {},
): FittedStage {
  const strings = (blocks: Blocks): FittedStage =>
    fitEachBlock(blocks, 'strings', (block) => codeStrings(block, order));
  if (maxNumberCategories === 0) return strings(input);
  return inSequence(input, [
    (blocks) => fitEachBlock(blocks, 'dense', (block) => codeNumbers(block, order, maxNumberCategories)),
    strings,
  ]);
}

/** Numbers count as categories only in columns that were chosen for the stage. */
export function fitCodesForStage(input: Blocks, { assembled }: { assembled: boolean }, order?: Order): FittedStage {
  return fitCategoryCodes(input, { order, maxNumberCategories: assembled ? 0 : Infinity });
}
