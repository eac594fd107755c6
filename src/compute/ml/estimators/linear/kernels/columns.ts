import { shareStart, STRIP_BYTES } from './design';
import { multiplyAdd, sumLanes } from './lanes';

/** Returns Σ weight × (value - origin). The number of rows must be even. */
export function weightedSum(values: usize, rowWeights: usize, rowCount: usize, origin: f64): f64 {
  const origins = f64x2.splat(origin);
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < rowCount << 3; at += 16) {
    sum = multiplyAdd(v128.load(rowWeights + at), f64x2.sub(v128.load(values + at), origins), sum);
  }
  return sumLanes(sum);
}

/**
 * Writes `value - shift` into one strip of each of the task's tiles, and the task's part of Σ weight × (value - mean)²
 * to `variances[task]`. `strip` points to the column in the first tile.
 */
export function storeColumn(
  task: usize,
  _thread: usize,
  taskCount: usize,
  tileCount: usize,
  values: usize,
  rowWeights: usize,
  mean: f64,
  shift: f64,
  strip: usize,
  tileBytes: usize,
  variances: usize,
): void {
  const means = f64x2.splat(mean);
  const shifts = f64x2.splat(shift);
  const end = shareStart(task + 1, taskCount, tileCount);
  let sum = f64x2.splat(0);
  for (let tile = shareStart(task, taskCount, tileCount); tile < end; tile++) {
    const rows = tile * STRIP_BYTES;
    for (let at: usize = 0; at < STRIP_BYTES; at += 16) {
      const pair = v128.load(values + rows + at);
      const centered = f64x2.sub(pair, means);
      sum = multiplyAdd(f64x2.mul(v128.load(rowWeights + rows + at), centered), centered, sum);
      v128.store(strip + tile * tileBytes + at, f64x2.sub(pair, shifts));
    }
  }
  store<f64>(variances + (task << 3), sumLanes(sum));
}
