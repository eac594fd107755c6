import { draw } from './common/random';
import { CELL_BYTES, NODE_BYTES, Node, Objective, Search, Tree } from './common/records';

// A pair is an f64 residual and an i64 weight, and has the size of one cell.
function swapPairs(a: usize, b: usize): void {
  const pair = v128.load(a);
  v128.store(a, v128.load(b));
  v128.store(b, pair);
}

/**
 * Weighted quickselect: returns the smallest residual whose cumulative weight reaches `wanted`. It reorders the pairs.
 */
function selectByWeight(low: usize, high: usize, wanted: i64): f64 {
  let pivot: f64 = 0;
  for (let round: u32 = 0; low < high; round++) {
    pivot = load<f64>(low + draw(0, round, u32(high - low) / CELL_BYTES) * CELL_BYTES);
    let equalStart = low;
    let equalEnd = high;
    let below: i64 = 0;
    let equal: i64 = 0;
    for (let at = low; at < equalEnd;) {
      const residual = load<f64>(at);
      if (residual > pivot) {
        equalEnd -= CELL_BYTES;
        swapPairs(at, equalEnd);
        continue;
      }
      if (residual < pivot) {
        below += load<i64>(at, 8);
        swapPairs(at, equalStart);
        equalStart += CELL_BYTES;
      } else {
        equal += load<i64>(at, 8);
      }
      at += CELL_BYTES;
    }
    if (wanted <= below) {
      high = equalStart;
    } else {
      wanted -= below + equal;
      if (wanted <= 0) break;
      low = equalEnd;
    }
  }
  return pivot;
}

/** Friedman's step towards Huber's estimate: the weighted mean of the residuals, each clipped to near their median. */
function meanNear(median: f64, threshold: f64, pairs: usize, end: usize): f64 {
  let sum: f64 = 0;
  let weight: f64 = 0;
  for (let at = pairs; at < end; at += CELL_BYTES) {
    sum += f64(load<i64>(at, 8)) * max(-threshold, min(threshold, load<f64>(at) - median));
    weight += f64(load<i64>(at, 8));
  }
  return median + sum / weight;
}

function residualStep(tree: Tree, pairs: usize, node: Node): f64 {
  const plan = tree.plan;
  const weightMask = ~i64(plan.countMask);
  for (let index: u32 = 0; index < node.size; index++) {
    const row = load<u32>(tree.rows + (node.start + index) * 4);
    store<f64>(pairs + index * CELL_BYTES, load<f64>(plan.targets + row * 8) - load<f64>(plan.margins + row * 8));
    store<i64>(pairs + index * CELL_BYTES, load<i64>(tree.cells + row * CELL_BYTES, 8) & weightMask, 8);
  }
  const end = pairs + node.size * CELL_BYTES;
  const total = node.packedWeight & weightMask;
  const isHuber = plan.objective == Objective.Huber;
  // A double cannot hold every total, and the median must see when the weight divides evenly.
  const wanted = isHuber || plan.lossShape == 0.5 ? total >> 1 : i64(f64(total) * plan.lossShape);
  const quantile = (selectByWeight(pairs, end, wanted) + selectByWeight(pairs, end, wanted + 1)) / 2;
  return isHuber ? meanNear(quantile, plan.lossShape, pairs, end) : quantile;
}

/** Stores the step that suits the residuals of each leaf among nodes `first`, `first + step` and so on. */
export function fitResiduals(tree: Tree, search: Search, first: u32, step: u32): void {
  for (let index = first; index < tree.nodeCount; index += step) {
    const node = changetype<Node>(tree.nodes + index * NODE_BYTES);
    if (!node.children) node.gain = residualStep(tree, search.nodeCells, node);
  }
}
