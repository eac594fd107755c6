import type { Matrix } from '../../../data/matrix.js';
import type { Arena } from '../../../wasm/arena.js';
import type { Compute } from '../../../wasm/compute.js';
import { RECORDS, treesModule } from '../../../wasm/generated/trees.js';
import { writeRecord } from '../../../wasm/record.js';
import { binForPrediction } from '../binning/binned-matrix.js';
import { applyLink } from './links.js';
import { chunkCount } from '../binning/kernel-arguments.js';
import { FIRST_CATEGORY_RULE, NODE, SET_BYTES, thresholdSets, type Ensemble, type Tree } from './tree.js';

/** Rows are predicted in tiles of this size, which stay in the CPU cache while every tree is applied. */
const TILE_BYTES = 2 ** 18;
const MAX_TILE_ROWS = 512;

/** Copies trees into the arena, replacing child indices and split rules with pointers. */
function uploadTrees(arena: Arena, trees: readonly Tree[]) {
  const total = (part: Exclude<keyof Tree, 'meanDepth'>): number =>
    trees.reduce((sum, tree) => sum + tree[part].length, 0);
  const nodes = arena.allocate(Uint32Array, total('nodes'));
  const sets = arena.allocate(Uint8Array, thresholdSets().length + total('sets'));
  const entryOutputs = arena.allocate(Uint32Array, total('entryOutputs'));
  const entryValues = arena.allocate(Float64Array, entryOutputs.length);
  const roots = arena.allocate(Uint32Array, trees.length);
  const [nodesAt, setsAt] = [nodes.byteOffset, sets.byteOffset];
  sets.set(thresholdSets());
  let [word, set, entry] = [0, FIRST_CATEGORY_RULE, 0];
  trees.forEach((tree, index) => {
    const root = (roots[index] = nodesAt + word * 4);
    nodes.set(tree.nodes, word);
    sets.set(tree.sets, set * SET_BYTES);
    entryOutputs.set(tree.entryOutputs, entry);
    entryValues.set(tree.entryValues, entry);
    for (const end = word + tree.nodes.length; word < end; word += NODE.WORDS) {
      const rule = nodes[word + NODE.RULE];
      nodes[word + NODE.RULE] =
        setsAt + (rule < FIRST_CATEGORY_RULE ? rule : set + rule - FIRST_CATEGORY_RULE) * SET_BYTES;
      nodes[word + NODE.CHILD] = root + nodes[word + NODE.CHILD] * NODE.WORDS * 4;
      nodes[word + NODE.FIRST_ENTRY] += entry;
    }
    set += tree.sets.length / SET_BYTES;
    entry += tree.entryValues.length;
  });
  return { treeCount: trees.length, roots, entryOutputs, entryValues };
}

export function predictEnsemble(ensemble: Ensemble, matrix: Matrix, compute: Compute): Float64Array {
  const { arena } = compute;
  const { features, base } = ensemble;
  return arena.scope(() => {
    const bins = binForPrediction(matrix, features, compute);
    const sums = arena.allocate(Float64Array, matrix.rowCount * base.length);
    for (let at = 0; at < sums.length; at++) sums[at] = base[at % base.length];
    const tileRows = Math.min(MAX_TILE_ROWS, 4 * Math.ceil(TILE_BYTES / 4 / features.length));
    const tiles = arena.allocate(Uint8Array, compute.threads * tileRows * features.length);
    for (let at = 0; at < tiles.length; at += features.length) tiles.set(bins.zeroBins, at);
    const trees = uploadTrees(arena, ensemble.trees);
    const record = writeRecord(arena, RECORDS.Ensemble, {
      bins: bins.record,
      ...trees,
      outputCount: base.length,
      sums,
      tiles,
      tileRows,
    });
    compute.parallel(compute.load(treesModule).predictTile, chunkCount(matrix.rowCount, tileRows), record);
    return applyLink(ensemble, sums);
  });
}
