import type { GraphBlock } from '../../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../../onnx/graph.js';
import { addTreeInputs } from './export-inputs.js';
import { TreeEnsembleBuilder } from './export-trees.js';
import { addLink } from '../model/links.js';
import { modelTooLarge } from '../model/tree-list.js';
import type { Ensemble } from '../model/tree.js';

/** Trees are exported in groups, to bound the size of the intermediate `[N, trees, classes]` tensor. */
const SHARES_PER_GROUP = 2048;
/** This many float32 values are 1 GiB, half of what an ONNX file can hold. */
const MAX_SHARES = 2 ** 28;

/**
 * Each output's base value is folded into its first tree, because ONNX Runtime drops an Add whose constant is zero as a
 * float32.
 */
function addValueSums({ features, trees, base }: Ensemble, graph: Graph, inputs: Tensor): Tensor {
  const builder = new TreeEnsembleBuilder(features);
  trees.forEach((tree, index) => {
    const start = base[index] ?? 0;
    builder.add(tree, (entry) => ({ target: tree.entryOutputs[entry], weight: start + tree.entryValues[entry] }));
  });
  return builder.addToGraph(graph, inputs, base.length);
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
function addShareSums({ features, trees, base }: Ensemble, graph: Graph, inputs: Tensor): Tensor {
  const table = new ShareTable();
  const groupSize = Math.ceil(SHARES_PER_GROUP / base.length);
  const groups: Tensor[] = [];
  for (let first = 0; first < trees.length; first += groupSize) {
    const builder = new TreeEnsembleBuilder(features);
    const group = trees.slice(first, first + groupSize);
    group.forEach((tree, target) =>
      builder.add(tree, (entry, count) => {
        const classes = tree.entryOutputs.subarray(entry, entry + count);
        return { target, weight: table.placeOf(classes, tree.entryValues.subarray(entry, entry + count)) };
      }),
    );
    groups.push(graph.cast(builder.addToGraph(graph, inputs, group.length), 'int64'));
  }
  const shares = table.addToGraph(graph, base.length);
  const treeAxis = graph.int64s([1]);
  return groups
    .map((places) => graph.cast(graph.op('Gather', [shares, places]), 'double'))
    .map((leaves) => graph.op('ReduceSum', [leaves, treeAxis], { keepdims: 0 }))
    .reduce((sum, part) => graph.op('Add', [sum, part]));
}

export function addEnsembleToGraph(ensemble: Ensemble, graph: Graph, blocks: readonly GraphBlock[]): Tensor {
  const inputs = addTreeInputs(graph, blocks, ensemble.features);
  const addSums = ensemble.link === 'classShares' ? addShareSums : addValueSums;
  return addLink(ensemble, graph, addSums(ensemble, graph, inputs));
}
