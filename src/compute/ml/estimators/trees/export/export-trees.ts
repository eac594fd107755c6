import type { Graph, Tensor } from '../../../onnx/graph.js';
import type { FeatureBins } from '../binning/binning.js';
import { FIRST_CATEGORY_RULE, goesRight, isLeaf, NODE, nodeCount, type Tree } from '../model/tree.js';

const BRANCH_LEQ = 0;
export const BRANCH_MEMBER = 6;

/** ONNX gives each leaf one target and one weight. */
export interface Leaf {
  target: number;
  weight: number;
}

/** A branch is a split's id, or the bitwise complement (`~`) of a leaf's id. */
type Branch = number;

const idOf = (branch: Branch): number => (branch < 0 ? ~branch : branch);
const leafFlagOf = (branch: Branch): number => (branch < 0 ? 1 : 0);

/** Collects trees as the attributes of one TreeEnsemble operator. */
export class TreeEnsembleBuilder {
  private readonly roots: number[] = [];
  private readonly leafTargets: number[] = [];
  private readonly leafWeights: number[] = [];
  private readonly featureIds: number[] = [];
  private readonly modes: number[] = [];
  private readonly splits: number[] = [];
  private readonly missingIsTrue: number[] = [];
  private readonly whenTrue: Branch[] = [];
  private readonly whenFalse: Branch[] = [];
  private readonly members: number[] = [];

  constructor(private readonly features: readonly FeatureBins[]) {}

  /** Adds a tree. `leafOf` maps the range of a leaf's entries to its ONNX leaf. */
  add(tree: Tree, leafOf: (firstEntry: number, entryCount: number) => Leaf): void {
    const { nodes } = tree;
    let nextSplit = this.modes.length;
    this.roots.push(nextSplit);
    const branches = new Int32Array(nodeCount(tree));
    for (let node = 0, at = 0; node < branches.length; node++, at += NODE.WORDS) {
      branches[node] = isLeaf(tree, node)
        ? this.addLeaf(leafOf(nodes[at + NODE.FIRST_ENTRY], nodes[at + NODE.ENTRY_COUNT]))
        : nextSplit++;
    }
    if (branches.length === 1) {
      // A root must be a split, and ONNX Runtime reads the wrong leaf if both of its branches name the same one.
      return this.addNode(0, BRANCH_LEQ, 0, false, branches[0], this.copyLeaf(branches[0]));
    }
    // ONNX Runtime 1.23 mistakes a root for a leaf if its branches have the same id, even if one is a leaf and one a
    // split.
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

  /** Adds the operator, and returns its sums as double `[N, targetCount]`. */
  addToGraph(graph: Graph, inputs: Tensor, targetCount: number): Tensor {
    return graph.op('ai.onnx.ml.TreeEnsemble', [inputs], {
      n_targets: targetCount,
      tree_roots: { ints: this.roots },
      nodes_featureids: { ints: this.featureIds },
      nodes_modes: { tensor: Uint8Array.from(this.modes) },
      nodes_splits: { tensor: Float64Array.from(this.splits) },
      nodes_missing_value_tracks_true: { ints: this.missingIsTrue },
      nodes_truenodeids: { ints: this.whenTrue.map(idOf) },
      nodes_trueleafs: { ints: this.whenTrue.map(leafFlagOf) },
      nodes_falsenodeids: { ints: this.whenFalse.map(idOf) },
      nodes_falseleafs: { ints: this.whenFalse.map(leafFlagOf) },
      leaf_targetids: { ints: this.leafTargets },
      leaf_weights: { tensor: Float64Array.from(this.leafWeights) },
      ...(this.members.length > 0 && { membership_values: { tensor: Float64Array.from(this.members) } }),
    });
  }

  private addLeaf({ target, weight }: Leaf): Branch {
    this.leafTargets.push(target);
    return ~(this.leafWeights.push(weight) - 1);
  }

  private copyLeaf(leaf: Branch): Branch {
    return this.addLeaf({ target: this.leafTargets[~leaf], weight: this.leafWeights[~leaf] });
  }

  private addSplit(tree: Tree, feature: number, rule: number, left: Branch, right: Branch): void {
    const { thresholds, codes } = this.features[feature];
    const missingRight = goesRight(tree, rule, 0);
    if (rule < FIRST_CATEGORY_RULE) {
      return this.addNode(feature, BRANCH_LEQ, thresholds[(rule >> 1) - 1] ?? Infinity, !missingRight, left, right);
    }
    // The set lists the codes that go the opposite way from missing values, so rare and unseen codes follow missing
    // values.
    for (let code = 0; code < codes; code++)
      if (goesRight(tree, rule, code + 1) !== missingRight) this.members.push(code);
    this.members.push(NaN);
    this.addNode(feature, BRANCH_MEMBER, 0, false, missingRight ? left : right, missingRight ? right : left);
  }

  private addNode(feature: number, mode: number, split: number, missingIsTrue: boolean, yes: Branch, no: Branch): void {
    this.featureIds.push(feature);
    this.modes.push(mode);
    this.splits.push(split);
    this.missingIsTrue.push(Number(missingIsTrue));
    this.whenTrue.push(yes);
    this.whenFalse.push(no);
  }
}
