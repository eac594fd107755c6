import { exponential } from './activations';

const enum Loss {
  Squared,
  Softmax,
  /** This is not a loss: it backpropagates the prediction itself, for feature importances. */
  Prediction,
}

/** Returns one row's weighted loss, and overwrites its margins with the loss's gradient with respect to them. */
export function rowLoss(loss: i32, margins: usize, units: usize, target: f32, weight: f32): f64 {
  if (loss == Loss.Softmax) return softmaxLoss(margins, units, <usize>target, weight);
  if (loss == Loss.Prediction) return predictionSlopes(margins, units, target, weight);
  const error = load<f32>(margins) - target;
  store<f32>(margins, weight * error);
  return 0.5 * weight * error * error;
}

function softmaxLoss(margins: usize, units: usize, label: usize, weight: f32): f64 {
  const end = margins + (units << 2);
  const own = margins + (label << 2);
  let highest = load<f32>(margins);
  for (let cell = margins; cell < end; cell += 4) highest = select(highest, load<f32>(cell), highest > load<f32>(cell));
  const shortfall = <f64>highest - load<f32>(own);
  let cell = margins;
  for (; cell < end; cell += 16) {
    v128.store(cell, inline.always(exponential(f32x4.sub(v128.load(cell), f32x4.splat(highest)))));
  }
  for (let padding = end; padding < cell; padding += 4) store<f32>(padding, 0);
  let total: f64 = 0;
  for (cell = margins; cell < end; cell += 4) total += load<f32>(cell);
  const scale = f32x4.splat(<f32>(weight / total));
  for (cell = margins; cell < end; cell += 16) v128.store(cell, f32x4.mul(v128.load(cell), scale));
  store<f32>(own, load<f32>(own) - weight);
  return weight * (Math.log(total) + shortfall);
}

/**
 * Writes the gradient of the prediction itself: of the regression value, or of the true class's margin minus the mean
 * margin.
 */
function predictionSlopes(margins: usize, units: usize, target: f32, weight: f32): f64 {
  for (let unit: usize = 0; unit < units; unit++) {
    const lead = <f32>(<f32>unit == target) - <f32>1 / <f32>units;
    store<f32>(margins + (unit << 2), units == 1 ? weight : weight * lead);
  }
  return 0;
}
