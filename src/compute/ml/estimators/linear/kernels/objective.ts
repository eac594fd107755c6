import { Design, shareStart, STRIP_BYTES } from './design';
import { tileLoss } from './losses';
import { addTileGradient, tileMargins } from './products';

/**
 * Writes the task's partial sums: the gradient `[width + 1, outputs]`, then the loss. `scratch` is `[threads, outputs]`
 * strips.
 */
export function lossAndGradient(
  task: usize,
  thread: usize,
  taskCount: usize,
  header: usize,
  loss: i32,
  smoothing: f64,
  outputs: usize,
  weights: usize,
  targets: usize,
  rowWeights: usize,
  scratch: usize,
  partials: usize,
  partialBytes: usize,
): void {
  const design = changetype<Design>(header);
  const margins = scratch + thread * outputs * STRIP_BYTES;
  const gradient = partials + task * partialBytes;
  const end = shareStart(task + 1, taskCount, design.tileCount);
  memory.fill(gradient, 0, partialBytes);
  let sum: f64 = 0;
  for (let tile = shareStart(task, taskCount, design.tileCount); tile < end; tile++) {
    tileMargins(design, tile, weights, outputs, margins);
    sum += tileLoss(loss, margins, outputs, targets + tile * STRIP_BYTES, rowWeights + tile * STRIP_BYTES, smoothing);
    addTileGradient(design, tile, margins, outputs, gradient);
  }
  store<f64>(gradient + (((design.width + 1) * outputs) << 3), sum);
}

/** Writes the margin of each of the task's rows, for one output. */
export function rowMargins(
  task: usize,
  _thread: usize,
  taskCount: usize,
  header: usize,
  weights: usize,
  margins: usize,
): void {
  const design = changetype<Design>(header);
  const end = shareStart(task + 1, taskCount, design.tileCount);
  for (let tile = shareStart(task, taskCount, design.tileCount); tile < end; tile++) {
    tileMargins(design, tile, weights, 1, margins + tile * STRIP_BYTES);
  }
}
