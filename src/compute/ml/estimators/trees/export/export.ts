import type { GraphBlock } from '../../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../../onnx/graph.js';
import { addTreeInputs, type TreeInputs } from './export-inputs.js';
import { addOperator, byOutput, operatorGroups, outputOf, type Leaves } from './export-trees.js';
import { addLink } from '../model/links.js';
import { modelTooLarge } from '../model/tree-list.js';
import type { Ensemble } from '../model/tree.js';

/** Class distributions are summed in batches of trees, to bound the size of the intermediate `[N, trees, classes]` tensor. */
const SHARES_PER_BATCH = 2048;
/** This many float32 values are 1 GiB, half of what an ONNX file can hold. */
const MAX_SHARES = 2 ** 28;

const sumOf = (graph: Graph, parts: Tensor[]): Tensor => (parts.length === 1 ? parts[0] : graph.op('Sum', parts));

/**
 * Each output's base value is folded into its first tree, because ONNX Runtime drops an Add whose constant is zero as a
 * float32.
 */
function addValueSums({ trees, base }: Ensemble, graph: Graph, inputs: TreeInputs): Tensor {
  const withBase = trees.map((tree, index) =>
    index < base.length ? { ...tree, entryValues: tree.entryValues.map((value) => base[index] + value) } : tree,
  );
  const leaves: Leaves = { targetOf: outputOf, weightOf: (tree, entry) => tree.entryValues[entry] };
  const parts = operatorGroups(byOutput(withBase)).map((group) =>
    addOperator(graph, inputs, group, leaves, base.length),
  );
  return sumOf(graph, parts);
}

/** A table of the distinct class distributions in leaves. Most leaves of a deep tree are pure, and so share a row. */
class ShareTable {
  private readonly places = new Map<string | number, number>();
  private readonly rows: { classes: Uint32Array; shares: Float64Array }[] = [];

  placeOf(classes: Uint32Array, shares: Float64Array): number {
    const describe = (label: number, at: number): string => `${label}:${shares[at]}`;
    const key = classes.length === 1 ? classes[0] : Array.from(classes, describe).sort().join();
    let place = this.places.get(key);
    if (place === undefined) this.places.set(key, (place = this.rows.push({ classes, shares }) - 1));
    return place;
  }

  addToGraph(graph: Graph, classCount: number): Tensor {
    if (this.rows.length * classCount > MAX_SHARES) throw modelTooLarge();
    const table = new Float32Array(this.rows.length * classCount);
    this.rows.forEach(({ classes, shares }, row) =>
      classes.forEach((label, at) => (table[row * classCount + label] = shares[at])),
    );
    return graph.constant(table, [this.rows.length, classCount]);
  }
}

/**
 * Sums class distributions. Each leaf gives a row index into a `ShareTable`, because a copy of each tree per class
 * would multiply the file's size.
 */
function addShareSums({ trees, base }: Ensemble, graph: Graph, inputs: TreeInputs): Tensor {
  const table = new ShareTable();
  const leaves: Leaves = {
    targetOf: (_, index) => index,
    weightOf: ({ entryOutputs, entryValues }, entry, count) =>
      table.placeOf(entryOutputs.subarray(entry, entry + count), entryValues.subarray(entry, entry + count)),
  };
  const batchSize = Math.ceil(SHARES_PER_BATCH / base.length);
  const batches: Tensor[] = [];
  for (let first = 0; first < trees.length; first += batchSize) {
    const groups = operatorGroups(trees.slice(first, first + batchSize));
    const places = groups.map((group) => addOperator(graph, inputs, group, leaves, group.length));
    batches.push(graph.cast(graph.concat(places), 'int64'));
  }
  const shares = table.addToGraph(graph, base.length);
  const treeAxis = graph.int64s([1]);
  const parts = batches
    .map((places) => graph.cast(graph.op('Gather', [shares, places]), 'double'))
    .map((rows) => graph.op('ReduceSum', [rows, treeAxis], { keepdims: 0 }));
  return sumOf(graph, parts);
}

export function addEnsembleToGraph(ensemble: Ensemble, graph: Graph, blocks: readonly GraphBlock[]): Tensor {
  const inputs = addTreeInputs(graph, blocks, ensemble);
  const addSums = ensemble.link === 'classShares' ? addShareSums : addValueSums;
  return addLink(ensemble, graph, addSums(ensemble, graph, inputs));
}
