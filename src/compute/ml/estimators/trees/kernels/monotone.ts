// The search refuses a split whose sides step against its feature's direction. That orders two siblings, but not the
// leaves below them, so these are clipped once the tree has grown.
import { BINS, NODE_BYTES, Node, Plan, Tree } from './common/records';
import { grownStep } from './leaves';

/** The steps of the leaves below a node. `Tree.ranges` has one for each node. */
@unmanaged
class Range {
  mean: f64;
  lowest: f64;
  highest: f64;
}

export const RANGE_BYTES: u32 = offsetof<Range>();

function rangeOf(tree: Tree, node: Node): Range {
  return changetype<Range>(tree.ranges + ((changetype<usize>(node) - tree.nodes) / NODE_BYTES) * RANGE_BYTES);
}

function clamp(value: f64, lowest: f64, highest: f64): f64 {
  return max(lowest, min(highest, value));
}

function narrow(range: Range, lowest: f64, highest: f64): void {
  range.lowest = clamp(range.lowest, lowest, highest);
  range.highest = clamp(range.highest, lowest, highest);
  range.mean = clamp(range.mean, lowest, highest);
}

function measure(tree: Tree, node: Node): void {
  const plan = tree.plan;
  const range = rangeOf(tree, node);
  if (!node.children) {
    range.mean = range.lowest = range.highest = grownStep(plan, node);
    return;
  }
  const left = rangeOf(tree, node.child(0));
  const right = rangeOf(tree, node.child(1));
  const leftWeight = plan.weightOf(node.child(0).packedWeight) + plan.l2;
  const rightWeight = plan.weightOf(node.child(1).packedWeight) + plan.l2;
  range.mean = (left.mean * leftWeight + right.mean * rightWeight) / (leftWeight + rightWeight);
  range.lowest = min(left.lowest, right.lowest);
  range.highest = max(left.highest, right.highest);
}

/** A split of the missing values from all others puts no two numbers on different sides. */
function directionAt(plan: Plan, node: Node): i32 {
  return node.rule >> 1 == BINS - 1 ? 0 : plan.directionOf(node.feature);
}

/** Passes a node's range on to its children. Where theirs overlap against the direction, they are cut apart. */
function divide(tree: Tree, node: Node): void {
  const range = rangeOf(tree, node);
  const direction = directionAt(tree.plan, node);
  const low = rangeOf(tree, node.child(u32(direction < 0)));
  const high = rangeOf(tree, node.child(u32(direction >= 0)));
  narrow(low, range.lowest, range.highest);
  narrow(high, range.lowest, range.highest);
  if (!direction || low.highest <= high.lowest) return;
  const border = clamp((low.mean + high.mean) / 2, high.lowest, low.highest);
  narrow(low, -Infinity, border);
  narrow(high, border, Infinity);
}

/** Stores each leaf's clipped step in its `gain`. A child always comes after its parent among the nodes. */
export function orderLeaves(tree: Tree): void {
  const end = tree.nodes + tree.nodeCount * NODE_BYTES;
  for (let at = end; at > tree.nodes; at -= NODE_BYTES) measure(tree, changetype<Node>(at - NODE_BYTES));
  for (let at = tree.nodes; at < end; at += NODE_BYTES) {
    const node = changetype<Node>(at);
    if (node.children) divide(tree, node);
    else node.gain = rangeOf(tree, node).mean;
  }
}
