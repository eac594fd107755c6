// Each function returns the weighted loss of one tile, and overwrites the margins with the loss's gradient with respect
// to them.
import { STRIP_BYTES } from './design';
import { expOfNegative, logFromOne } from './elementary';
import { multiplyAdd, sumLanes } from './lanes';

const enum Loss {
  Squared,
  Logistic,
  Softmax,
  Hinge,
}

export function tileLoss(
  loss: i32,
  margins: usize,
  outputs: usize,
  targets: usize,
  rowWeights: usize,
  smoothing: f64,
): f64 {
  switch (loss) {
    case Loss.Squared:
      return squaredLoss(margins, targets, rowWeights);
    case Loss.Logistic:
      return logisticLoss(margins, targets, rowWeights);
    case Loss.Softmax:
      return softmaxLoss(margins, outputs, targets, rowWeights);
    case Loss.Hinge:
      return hingeLoss(margins, targets, rowWeights, smoothing);
    default:
      return unreachable();
  }
}

function squaredLoss(margins: usize, targets: usize, rowWeights: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < STRIP_BYTES; at += 16) {
    const error = f64x2.sub(v128.load(margins + at), v128.load(targets + at));
    const slope = f64x2.mul(error, v128.load(rowWeights + at));
    sum = multiplyAdd(slope, error, sum);
    v128.store(margins + at, slope);
  }
  return sumLanes(sum) / 2;
}

/** The log loss ln(1 + e^z) - yz is computed as max(z, 0) - yz + ln(1 + e^-|z|), so that nothing overflows. */
function logisticLoss(margins: usize, targets: usize, rowWeights: usize): f64 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let sum = zero;
  for (let at: usize = 0; at < STRIP_BYTES; at += 16) {
    const margin = v128.load(margins + at);
    const target = v128.load(targets + at);
    const weight = v128.load(rowWeights + at);
    const odds = inline.always(expOfNegative(f64x2.neg(f64x2.abs(margin))));
    const total = f64x2.add(one, odds);
    const probability = f64x2.div(v128.bitselect(one, odds, f64x2.gt(margin, zero)), total);
    const excess = f64x2.sub(f64x2.pmax(margin, zero), f64x2.mul(target, margin));
    sum = multiplyAdd(weight, f64x2.add(excess, inline.always(logFromOne(total))), sum);
    v128.store(margins + at, f64x2.mul(weight, f64x2.sub(probability, target)));
  }
  return sumLanes(sum);
}

/**
 * The smoothed hinge loss for targets 0 and 1: max(0, 1 - signed margin), with a parabola within `smoothing` of the
 * kink.
 */
function hingeLoss(margins: usize, targets: usize, rowWeights: usize, smoothing: f64): f64 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const halfWidth = f64x2.splat(smoothing);
  const reach = f64x2.splat(1 + smoothing);
  const bend = f64x2.splat(0.5 / smoothing);
  let sum = zero;
  for (let at: usize = 0; at < STRIP_BYTES; at += 16) {
    const against = multiplyAdd(v128.load(targets + at), f64x2.splat(-2), one);
    const depth = f64x2.pmax(multiplyAdd(against, v128.load(margins + at), reach), zero);
    const steepness = f64x2.pmin(f64x2.mul(depth, bend), one);
    const slope = f64x2.mul(steepness, v128.load(rowWeights + at));
    sum = multiplyAdd(slope, f64x2.sub(depth, f64x2.mul(steepness, halfWidth)), sum);
    v128.store(margins + at, f64x2.mul(slope, against));
  }
  return sumLanes(sum);
}

function softmaxLoss(margins: usize, outputs: usize, targets: usize, rowWeights: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < STRIP_BYTES; at += 16) {
    sum = f64x2.add(sum, softmaxPair(margins + at, outputs, v128.load(targets + at), v128.load(rowWeights + at)));
  }
  return sumLanes(sum);
}

function softmaxPair(margins: usize, outputs: usize, target: v128, weight: v128): v128 {
  const end = margins + outputs * STRIP_BYTES;
  let highest = v128.load(margins);
  for (let cell = margins; cell < end; cell += STRIP_BYTES) highest = f64x2.pmax(highest, v128.load(cell));

  let total = f64x2.splat(0);
  let trueMargin = total;
  for (let cell = margins, label: f64 = 0; cell < end; cell += STRIP_BYTES, label++) {
    const margin = f64x2.sub(v128.load(cell), highest);
    const odds = inline.always(expOfNegative(margin));
    trueMargin = v128.bitselect(margin, trueMargin, f64x2.eq(target, f64x2.splat(label)));
    total = f64x2.add(total, odds);
    v128.store(cell, odds);
  }

  const scale = f64x2.div(weight, total);
  for (let cell = margins, label: f64 = 0; cell < end; cell += STRIP_BYTES, label++) {
    const weightIfTrue = v128.and(weight, f64x2.eq(target, f64x2.splat(label)));
    v128.store(cell, f64x2.sub(f64x2.mul(v128.load(cell), scale), weightIfTrue));
  }
  return f64x2.mul(weight, f64x2.sub(logFromOne(total), trueMargin));
}
