import type { GraphBlock, SparseGraphBlock } from '../../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../../onnx/graph.js';
import { MAX_BINS, type FeatureBins } from '../binning/binning.js';
import { FIRST_CATEGORY_RULE, forEachSplit, NODE, type Ensemble } from '../model/tree.js';

/**
 * Replaces a missing category with the first code that no split's set can hold. ONNX Runtime casts a value to an
 * integer to look it up in a large set, and NaN then becomes the code 0 on arm64 and in WebAssembly. Numeric columns
 * keep their NaN.
 */
export function fillMissingCodes(graph: Graph, values: Tensor, isCategory: readonly boolean[]): Tensor {
  if (!isCategory.includes(true)) return values;
  return graph.fillNaN(values, graph.doubles(isCategory.map((is) => (is ? MAX_BINS : NaN))));
}

function zeros(graph: Graph, rowsLike: Tensor, width: number): Tensor {
  const shape = graph.op('Concat', [graph.op('Shape', [rowsLike], { end: 1 }), graph.int64s([width])], { axis: 0 });
  return graph.op('ConstantOfShape', [shape], { value: { tensor: new Float64Array(1) } });
}

/**
 * Densifies the listed columns. Entries of all other columns are scattered into one extra column, which is then
 * dropped.
 */
function sparseColumns(graph: Graph, { indices, values }: SparseGraphBlock, columns: readonly number[]): Tensor {
  const places = graph.op('ai.onnx.ml.LabelEncoder', [indices], {
    keys_int64s: { ints: columns },
    values_int64s: { ints: columns.map((_, place) => place) },
    default_int64: columns.length,
  });
  const blank = zeros(graph, values, columns.length + 1);
  const dense = graph.op('ScatterElements', [blank, places, values], { axis: 1, reduction: 'add' });
  return graph.op('Slice', [dense, graph.int64s([0]), graph.int64s([columns.length]), graph.int64s([1])]);
}

/** Returns double `[N, features]`. An ensemble without any split gets one column of zeros. */
function addFeatures(graph: Graph, blocks: readonly GraphBlock[], features: readonly FeatureBins[]): Tensor {
  if (features.length === 0) return zeros(graph, blocks[0].values, 1);
  // A block's features are contiguous in `features`.
  const parts = [...new Set(features.map(({ block }) => block))].map((index) => {
    const block = blocks[index];
    const used = features.filter((feature) => feature.block === index);
    const columns = used.map(({ column }) => column);
    if (block.kind === 'sparse') return sparseColumns(graph, block, columns);
    const values = columns.length === block.width ? block.values : graph.columns(block.values, columns);
    return fillMissingCodes(
      graph,
      values,
      used.map(({ codes }) => codes > 0),
    );
  });
  return graph.concat(parts);
}

export interface TreeInputs {
  /** Double `[N, columns]`. */
  values: Tensor;
  features: readonly FeatureBins[];
  /** The column that a split reads. It holds the feature's negative if the rule is a threshold that sends missing values left. */
  columnOf(feature: number, rule: number): number;
}

/** Twice the feature, plus 1 for its negative. */
const signedFeature = (feature: number, rule: number): number =>
  2 * feature + Number(rule < FIRST_CATEGORY_RULE && rule % 2 === 0);

/** Gives the trees each feature with the signs that their splits need. */
export function addTreeInputs(graph: Graph, blocks: readonly GraphBlock[], { features, trees }: Ensemble): TreeInputs {
  const uses = new Uint32Array(2 * features.length);
  forEachSplit(trees, (nodes, at) => uses[signedFeature(nodes[at + NODE.FEATURE], nodes[at + NODE.RULE])]++);
  // The most used columns come first, because an id below 128 takes one byte.
  const signed = [...uses.keys()].filter((key) => uses[key] > 0).sort((a, b) => uses[b] - uses[a]);
  const columns = new Int32Array(uses.length);
  signed.forEach((key, column) => (columns[key] = column));
  const plain = addFeatures(graph, blocks, features);
  const [sources, signs] = [signed.map((key) => key >> 1), signed.map((key) => (key % 2 ? -1 : 1))];
  return {
    values: signed.length > 0 ? graph.op('Mul', [graph.columns(plain, sources), graph.doubles(signs)]) : plain,
    features,
    columnOf: (feature, rule) => columns[signedFeature(feature, rule)],
  };
}
