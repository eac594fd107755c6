import { CELL_BYTES, Objective, Plan, Tree } from './common/records';

/** A branchless exp for -700 .. 700. Its relative error is within 1e-8, which is enough for gradients. */
function quickExp(x: f64): f64 {
  const power = nearest(x * Math.LOG2E);
  const r = x - power * Math.LN2;
  const square = r * r;
  const low = 1 + r + square * (1.0 / 2 + r * (1.0 / 6));
  const high = 1.0 / 24 + r * (1.0 / 120) + square * (1.0 / 720 + r * (1.0 / 5040));
  return (low + square * square * high) * reinterpret<f64>((i64(power) + 1023) << 52);
}

function limited(value: f64, bound: f64): f64 {
  if (abs(value) > bound) return copysign(bound, value);
  return value;
}

function scaledWeight(plan: Plan, row: u32): f64 {
  return plan.weights ? load<f64>(plan.weights + row * 8) * plan.weightScale : plan.weightScale;
}

function fillWeightCells(tree: Tree, first: u32, end: u32): void {
  const plan = tree.plan;
  const mask = i64(plan.countMask);
  const countsClasses = plan.countsClasses;
  const shape = plan.lossShape;
  // These are the slopes of the quantile loss on its two sides, of which the steeper is 1.
  const above = shape / max(shape, 1 - shape);
  const below = (1 - shape) / max(shape, 1 - shape);
  for (let row = first; row < end; row++) {
    const weight = max(mask + 1, (i64(inline.always(scaledWeight(plan, row))) + (mask >> 1)) & ~mask);
    let target = load<f64>(plan.targets + row * 8);
    if (plan.margins) target -= load<f64>(plan.margins + row * 8);
    if (plan.objective == Objective.Quantile) target = f64(i32(target > 0)) * above - f64(i32(target < 0)) * below;
    else if (plan.objective == Objective.Huber) target = inline.always(limited(target / shape, 1));
    else if (plan.margins) target = inline.always(limited(target, 1));
    store<i64>(tree.cells + row * CELL_BYTES, i64(countsClasses ? target : target * f64(weight)));
    store<i64>(tree.cells + row * CELL_BYTES, weight + 1, 8);
  }
}

/** Dithered rounding keeps sums of hessians unbiased even when each is smaller than one fixed-point unit. */
function storeCell(tree: Tree, row: u32, gradient: f64, hessian: f64, countMask: i64): void {
  store<i64>(tree.cells + row * CELL_BYTES, i64(gradient));
  store<i64>(tree.cells + row * CELL_BYTES, ((i64(hessian) + (i64(row * 0x9e3779b9) & countMask)) & ~countMask) + 1, 8);
}

function fillLogLossCells(tree: Tree, first: u32, end: u32): void {
  const plan = tree.plan;
  const mask = i64(plan.countMask);
  const softmax = plan.objective == Objective.Softmax;
  const source = softmax ? plan.probabilities + tree.output * plan.bins.rowCount * 8 : plan.margins;
  const positive = softmax ? f64(tree.output) : 1;
  // Hessians are scaled by K / (K - 1), because one of K softmax margins is redundant and K trees step at once.
  const curvature = softmax ? f64(plan.classCount) / f64(plan.classCount - 1) : 1;
  for (let row = first; row < end; row++) {
    let p = load<f64>(source + row * 8);
    if (!softmax) p = 1 / (1 + inline.always(quickExp(-inline.always(limited(p, 700)))));
    const weight = inline.always(scaledWeight(plan, row));
    const hit = f64(i32(load<f64>(plan.targets + row * 8) == positive));
    inline.always(storeCell(tree, row, weight * (hit - p), weight * curvature * p * (1 - p), mask));
  }
}

/** The margin is the log of the mean. A row that would exceed ±1 is scaled down whole, which keeps its Newton step. */
function fillTweedieCells(tree: Tree, first: u32, end: u32): void {
  const plan = tree.plan;
  const power = plan.lossShape;
  const margins = plan.margins;
  const mask = i64(plan.countMask);
  for (let row = first; row < end; row++) {
    const margin = inline.always(limited(load<f64>(margins + row * 8), 300));
    const factor = plan.hessianScale * inline.always(quickExp((1 - power) * margin));
    const observed = factor * load<f64>(plan.targets + row * 8);
    const expected = factor * inline.always(quickExp(margin));
    const weight = inline.always(scaledWeight(plan, row)) / max(1, max(observed, expected));
    const hessian = (power - 1) * observed + (2 - power) * expected;
    inline.always(storeCell(tree, row, weight * (observed - expected), weight * hessian, mask));
  }
}

/**
 * Writes each row's gradient and hessian to its cell. Gradients are negated, so a leaf's value is gradient / weight.
 */
export function fillCells(tree: Tree, first: u32, end: u32): void {
  if (tree.plan.objective == Objective.Tweedie) fillTweedieCells(tree, first, end);
  else if (tree.plan.objective >= Objective.Logistic) fillLogLossCells(tree, first, end);
  else fillWeightCells(tree, first, end);
}

export function setLossShape(planAt: usize, shape: f64): void {
  changetype<Plan>(planAt).lossShape = shape;
}

export function updateProbabilities(task: u32, thread: u32, chunk: u32, planAt: usize): void {
  const plan = changetype<Plan>(planAt);
  const stride = plan.bins.rowCount * 8;
  const length = plan.classCount * stride;
  const end = min(plan.bins.rowCount, (task + 1) * chunk);
  for (let row = task * chunk; row < end; row++) {
    const margins = plan.margins + row * 8;
    const shares = plan.probabilities + row * 8;
    let top = f64x2.splat(-Infinity);
    for (let at: u32 = 0; at < length; at += stride) top = f64x2.pmax(top, v128.load64_splat(margins + at));
    let sum: f64 = 0;
    for (let at: u32 = 0; at < length; at += stride) {
      const below = inline.always(limited(load<f64>(margins + at) - f64x2.extract_lane(top, 0), 600));
      const odds = inline.always(quickExp(below));
      store<f64>(shares + at, odds);
      sum += odds;
    }
    const inverse = 1 / sum;
    for (let at: u32 = 0; at < length; at += stride) store<f64>(shares + at, load<f64>(shares + at) * inverse);
  }
}
