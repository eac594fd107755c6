import { totalClasses } from './histograms/column-histogram';
import { CATEGORY_RULE, LEAF_RULE, NODE_BYTES, Node, Objective, Plan, SET_BYTES, Search, Tree } from './common/records';

/** Leaf values are clipped to this, because a Newton step on log loss is unbounded where the hessian vanishes. */
const MAX_LOG_ODDS_STEP: f64 = 10;

/** A node of a finished tree. model/tree.ts describes the fields. */
@unmanaged
export class PackedNode {
  feature: u32;
  child: u32;
  rule: u32;
  firstEntry: u32;
  entryCount: u32;
  gain: f32;
}

/** The output buffers for one finished tree, which growth/tree-pack.ts allocates. */
@unmanaged
class Pack {
  nodeCount: u32;
  setCount: u32;
  entryCount: u32;
  /** The mean number of splits that a sampled row passes, in hundredths. */
  depth: u32;
  nodes: usize;
  sets: usize;
  entryOutputs: usize;
  entryValues: usize;

  addEntry(output: u32, value: f64): void {
    store<u32>(this.entryOutputs + this.entryCount * 4, output);
    store<f64>(this.entryValues + this.entryCount++ * 8, value);
  }

  @inline node(index: u32): PackedNode {
    return changetype<PackedNode>(this.nodes + index * offsetof<PackedNode>());
  }
}

/** Rounds to `plan.leafBits` significant bits, so that many leaves are equal and the export stores them once. */
function rounded(plan: Plan, value: f64): f64 {
  const unit = i64(1) << i64(53 - plan.leafBits);
  return reinterpret<f64>((reinterpret<i64>(value) + (unit >> 1)) & -unit);
}

export function leafValue(plan: Plan, node: Node): f64 {
  return rounded(plan, (plan.directions ? node.gain : grownStep(plan, node)) * plan.leafScale);
}

/** A leaf's step, before it is clipped to keep the directions and scaled by the step size. */
export function grownStep(plan: Plan, node: Node): f64 {
  if (plan.fitsResiduals) return node.gain;
  const step = f64(node.gradient) / (plan.weightOf(node.packedWeight) + plan.l2);
  if (plan.objective < Objective.Logistic) return step;
  // Under a log link a Newton step upwards overshoots. Its log1p is exact for Poisson.
  if (plan.objective == Objective.Tweedie && step > 0) return Math.log1p(step);
  return max(-MAX_LOG_ODDS_STEP, min(MAX_LOG_ODDS_STEP, step));
}

function packLeaf(tree: Tree, search: Search, node: Node, pack: Pack): void {
  const plan = tree.plan;
  if (!plan.countsClasses) {
    pack.addEntry(tree.output, leafValue(plan, node));
    return;
  }
  const total = plan.weightOf(node.packedWeight);
  for (let slot: u32 = 0, count = totalClasses(tree, search, node); slot < count; slot++) {
    const share = plan.weightOf(load<i64>(search.slotTotals + slot * 8)) / total;
    // Class probabilities are rounded to float32, as in the export, where that halves the file.
    pack.addEntry(load<u32>(search.slotClasses + slot * 4), f64(f32(rounded(plan, share))));
  }
}

/**
 * Writes the nodes in breadth-first order, whatever order they grew in. While a packed node is queued, its `child`
 * points to the `Node` that it comes from.
 */
export function packTree(tree: Tree, search: Search, packAt: usize): void {
  const pack = changetype<Pack>(packAt);
  pack.nodeCount = 1;
  pack.setCount = 0;
  pack.entryCount = 0;
  pack.node(0).child = u32(tree.nodes);
  let steps: u64 = 0;
  for (let index: u32 = 0; index < pack.nodeCount; index++) {
    const packed = pack.node(index);
    const node = changetype<Node>(packed.child);
    const splits = node.children != 0;
    packed.feature = splits ? node.feature : 0;
    packed.child = splits ? pack.nodeCount : index;
    packed.rule = splits ? node.rule : LEAF_RULE;
    packed.gain = splits ? f32(node.gain) : 0;
    packed.firstEntry = pack.entryCount;
    if (splits) {
      steps += node.size;
      pack.node(pack.nodeCount++).child = u32(node.children);
      pack.node(pack.nodeCount++).child = u32(node.children) + NODE_BYTES;
    } else {
      packLeaf(tree, search, node, pack);
    }
    packed.entryCount = pack.entryCount - packed.firstEntry;
    if (packed.rule == CATEGORY_RULE) {
      memory.copy(pack.sets + pack.setCount * SET_BYTES, node.set, SET_BYTES);
      packed.rule += pack.setCount++;
    }
  }
  pack.depth = u32((100 * steps) / tree.root.size);
}
