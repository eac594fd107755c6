import { Design, shareStart, STRIP_BYTES } from './design';
import { tileLoss } from './losses';
import { addTileGradient, scoreTile } from './products';

/** Writes the task's partial: the gradient `[width + 1, outputs]`, then the loss. `scratch` is `[threads, outputs]` strips. */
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
  const scores = scratch + thread * outputs * STRIP_BYTES;
  const gradient = partials + task * partialBytes;
  const end = shareStart(task + 1, taskCount, design.tileCount);
  memory.fill(gradient, 0, partialBytes);
  let sum: f64 = 0;
  for (let tile = shareStart(task, taskCount, design.tileCount); tile < end; tile++) {
    scoreTile(design, tile, weights, outputs, scores);
    sum += tileLoss(loss, scores, outputs, targets + tile * STRIP_BYTES, rowWeights + tile * STRIP_BYTES, smoothing);
    addTileGradient(design, tile, scores, outputs, gradient);
  }
  store<f64>(gradient + (((design.width + 1) * outputs) << 3), sum);
}

/** Writes the score of each of the task's rows, for one output. */
export function rowScores(
  task: usize,
  _thread: usize,
  taskCount: usize,
  header: usize,
  weights: usize,
  scores: usize,
): void {
  const design = changetype<Design>(header);
  const end = shareStart(task + 1, taskCount, design.tileCount);
  for (let tile = shareStart(task, taskCount, design.tileCount); tile < end; tile++) {
    scoreTile(design, tile, weights, 1, scores + tile * STRIP_BYTES);
  }
}
