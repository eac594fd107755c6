import type { Graph, Tensor } from '../../../onnx/graph.js';
import { FIRST_CATEGORY_RULE, goesRight, isLeaf, NODE, nodeCount, SET_BYTES, type Tree } from '../model/tree.js';
import type { TreeInputs } from './export-inputs.js';

const BRANCH_LEQ = 0;
export const BRANCH_MEMBER = 6;
/**
 * An id below this takes two bytes. Small operators also load sooner, because ONNX Runtime passes over all of an
 * operator's nodes for each of its trees.
 */
const SPLITS_PER_OPERATOR = 2 ** 14;
/** ONNX Runtime 1.23 loads an operator in a time that grows with its splits times its categorical splits. */
const SET_WORK_PER_OPERATOR = 2 ** 20;

/** ONNX gives each leaf one target and one weight. */
export interface Leaves {
  /** `index` counts the operator's trees. */
  targetOf(tree: Tree, index: number): number;
  weightOf(tree: Tree, firstEntry: number, entryCount: number): number;
}

/** A branch is a split's id, or the bitwise complement (`~`) of a leaf's id. */
type Branch = number;

const idOf = (branch: Branch): number => (branch < 0 ? ~branch : branch);
const leafFlagOf = (branch: Branch): number => (branch < 0 ? 1 : 0);

/** A tree that is one leaf gets a dummy split, because a root must be one. */
export const splitCount = (tree: Tree): number => Math.max(1, nodeCount(tree) >> 1);

export const setCount = ({ sets }: Tree): number => sets.length / SET_BYTES;

/** The output that a tree adds to, unless its leaves hold class distributions. */
export const outputOf = (tree: Tree): number => tree.entryOutputs[0];

/** Brings the trees of each output together, because only they can share leaves. */
export const byOutput = (trees: readonly Tree[]): Tree[] => trees.toSorted((a, b) => outputOf(a) - outputOf(b));

/** Divides trees into runs, one for each TreeEnsemble operator. */
export function operatorGroups(trees: readonly Tree[]): Tree[][] {
  const groups: Tree[][] = [];
  let [splits, sets] = [Infinity, 0];
  for (const tree of trees) {
    splits += splitCount(tree);
    sets += setCount(tree);
    if (splits > SPLITS_PER_OPERATOR || splits * sets > SET_WORK_PER_OPERATOR) {
      groups.push([]);
      [splits, sets] = [splitCount(tree), setCount(tree)];
    }
    groups[groups.length - 1].push(tree);
  }
  return groups;
}

const BITS = new DataView(new ArrayBuffer(8));

/** Returns the least double above a finite value. */
function nextUp(value: number): number {
  BITS.setFloat64(0, value + 0);
  BITS.setBigInt64(0, BITS.getBigInt64(0) + (value < 0 ? -1n : 1n));
  return BITS.getFloat64(0);
}

/**
 * Collects trees as the attributes of one TreeEnsemble operator. Equal leaves are stored once. Missing values fail every
 * test, so each split is turned such that they take its false branch.
 */
class OperatorBuilder {
  private readonly roots: number[] = [];
  private readonly leafTargets: number[] = [];
  private readonly leafWeights: number[] = [];
  /** For each target, the leaf of each weight. */
  private readonly knownLeaves: Map<number, Branch>[] = [];
  private readonly members: number[] = [];
  private readonly columns: Int32Array;
  private readonly modes: Uint8Array;
  private readonly splits: Float64Array;
  private readonly whenTrue: Int32Array;
  private readonly whenFalse: Int32Array;
  private count = 0;

  constructor(
    private readonly inputs: TreeInputs,
    private readonly leaves: Leaves,
    capacity: number,
  ) {
    this.columns = new Int32Array(capacity);
    this.modes = new Uint8Array(capacity);
    this.splits = new Float64Array(capacity);
    this.whenTrue = new Int32Array(capacity);
    this.whenFalse = new Int32Array(capacity);
  }

  add(tree: Tree): void {
    const { nodes } = tree;
    const target = this.leaves.targetOf(tree, this.roots.length);
    let nextSplit = this.count;
    this.roots.push(nextSplit);
    const branches = new Int32Array(nodeCount(tree));
    for (let node = 0, at = 0; node < branches.length; node++, at += NODE.WORDS) {
      branches[node] = isLeaf(tree, node)
        ? this.leafFor(target, this.leaves.weightOf(tree, nodes[at + NODE.FIRST_ENTRY], nodes[at + NODE.ENTRY_COUNT]))
        : nextSplit++;
    }
    // ONNX Runtime mistakes a root for a leaf if its branches have the same id. Release 1.23 does so even if one is a leaf
    // and one a split.
    if (branches.length === 1) return this.addNode(0, BRANCH_LEQ, 0, branches[0], this.copyLeaf(branches[0]));
    const first = nodes[NODE.CHILD];
    if (idOf(branches[first]) === idOf(branches[first + 1])) {
      const leaf = branches[first] < 0 ? first : first + 1;
      branches[leaf] = this.copyLeaf(branches[leaf]);
    }
    for (let node = 0, at = 0; node < branches.length; node++, at += NODE.WORDS) {
      if (branches[node] < 0) continue;
      const child = nodes[at + NODE.CHILD];
      this.addSplit(tree, nodes[at + NODE.FEATURE], nodes[at + NODE.RULE], branches[child], branches[child + 1]);
    }
  }

  addToGraph(graph: Graph, targetCount: number): Tensor {
    return graph.op('ai.onnx.ml.TreeEnsemble', [this.inputs.values], {
      n_targets: targetCount,
      tree_roots: { ints: this.roots },
      nodes_featureids: { ints: this.columns },
      nodes_modes: { tensor: this.modes },
      nodes_splits: { tensor: this.splits },
      nodes_truenodeids: { ints: this.whenTrue.map(idOf) },
      nodes_trueleafs: { ints: this.whenTrue.map(leafFlagOf) },
      nodes_falsenodeids: { ints: this.whenFalse.map(idOf) },
      nodes_falseleafs: { ints: this.whenFalse.map(leafFlagOf) },
      leaf_targetids: { ints: Int32Array.from(this.leafTargets) },
      leaf_weights: { tensor: Float64Array.from(this.leafWeights) },
      ...(this.members.length > 0 && { membership_values: { tensor: Float64Array.from(this.members) } }),
    });
  }

  private addLeaf(target: number, weight: number): Branch {
    this.leafTargets.push(target);
    return ~(this.leafWeights.push(weight) - 1);
  }

  private leafFor(target: number, weight: number): Branch {
    const known = (this.knownLeaves[target] ??= new Map());
    let leaf = known.get(weight);
    if (leaf === undefined) known.set(weight, (leaf = this.addLeaf(target, weight)));
    return leaf;
  }

  private copyLeaf(leaf: Branch): Branch {
    return this.addLeaf(this.leafTargets[~leaf], this.leafWeights[~leaf]);
  }

  private addSplit(tree: Tree, feature: number, rule: number, left: Branch, right: Branch): void {
    const { thresholds, codes } = this.inputs.features[feature];
    const column = this.inputs.columnOf(feature, rule);
    const missingRight = goesRight(tree, rule, 0);
    const [yes, no] = missingRight ? [left, right] : [right, left];
    if (rule < FIRST_CATEGORY_RULE) {
      const threshold = thresholds[(rule >> 1) - 1] ?? Infinity;
      // Where missing values go left the column is negated, and x > t is the same as -x <= -nextUp(t).
      return this.addNode(column, BRANCH_LEQ, missingRight ? threshold : -nextUp(threshold), yes, no);
    }
    // The set lists the codes that go the opposite way from missing values, so rare and unseen codes follow missing
    // values.
    for (let code = 0; code < codes; code++)
      if (goesRight(tree, rule, code + 1) !== missingRight) this.members.push(code);
    this.members.push(NaN);
    this.addNode(column, BRANCH_MEMBER, 0, yes, no);
  }

  private addNode(column: number, mode: number, split: number, yes: Branch, no: Branch): void {
    const id = this.count++;
    this.columns[id] = column;
    this.modes[id] = mode;
    this.splits[id] = split;
    this.whenTrue[id] = yes;
    this.whenFalse[id] = no;
  }
}

/** Adds one TreeEnsemble operator, and returns its sums as double `[N, targetCount]`. */
export function addOperator(
  graph: Graph,
  inputs: TreeInputs,
  trees: readonly Tree[],
  leaves: Leaves,
  targetCount: number,
): Tensor {
  const builder = new OperatorBuilder(
    inputs,
    leaves,
    trees.reduce((sum, tree) => sum + splitCount(tree), 0),
  );
  for (const tree of trees) builder.add(tree);
  return builder.addToGraph(graph, targetCount);
}
