// These kernels take a step of Adam, and reset the gradient that they used to 0. `penalty` is the L2 penalty, which
// joins the gradient, and `kept` is the share of a weight that decoupled weight decay leaves.
import { shareStart } from '../../linear/kernels/design';
import { Encoder, rowAt } from './encoder';
import { multiplyAdd } from './lanes';

/** Adam's state, which neural/training/adam.ts allocates. The vectors are all laid out like the parameters. */
@unmanaged
class Adam {
  means: usize;
  squares: usize;
  parameters: usize;
  gradient: usize;
  meanDecay: f32;
  squareDecay: f32;
}

const EPSILON: f32 = 1e-8;
/** Smaller numbers are flushed to zero before they decay into subnormals, which are slow. */
const NEGLIGIBLE: f32 = 1e-15;

function significant(values: v128): v128 {
  return v128.andnot(values, f32x4.lt(f32x4.abs(values), f32x4.splat(NEGLIGIBLE)));
}

function blend(average: v128, latest: v128, decay: v128): v128 {
  return multiplyAdd(f32x4.sub(average, latest), decay, latest);
}

/** Moves the parameters between two byte offsets. If `isLazy`, it skips those whose gradient is 0. */
function move(adam: Adam, start: usize, end: usize, rate: f32, penalty: f32, kept: f32, isLazy: bool): void {
  const means = adam.means;
  const squares = adam.squares;
  const parameters = adam.parameters;
  const gradient = adam.gradient;
  const meanDecay = f32x4.splat(adam.meanDecay);
  const squareDecay = f32x4.splat(adam.squareDecay);
  for (let at = start; at < end; at += 16) {
    const dataSlope = v128.load(gradient + at);
    if (isLazy && !v128.any_true(dataSlope)) continue;
    const weights = significant(v128.load(parameters + at));
    const slope = significant(multiplyAdd(weights, f32x4.splat(penalty), dataSlope));
    const mean = significant(blend(v128.load(means + at), slope, meanDecay));
    const squared = f32x4.pmax(f32x4.mul(slope, slope), f32x4.splat(NEGLIGIBLE * NEGLIGIBLE));
    const square = blend(v128.load(squares + at), squared, squareDecay);
    v128.store(means + at, mean);
    v128.store(squares + at, square);
    v128.store(gradient + at, f32x4.splat(0));
    const step = f32x4.div(mean, f32x4.add(f32x4.sqrt(square), f32x4.splat(EPSILON)));
    v128.store(parameters + at, multiplyAdd(step, f32x4.splat(-rate), f32x4.mul(weights, f32x4.splat(kept))));
  }
}

export function moveRange(adam: usize, start: usize, end: usize, rate: f32, penalty: f32, kept: f32): void {
  move(changetype<Adam>(adam), start, end, rate, penalty, kept, false);
}

/** Moves only the lines of the table that the batch used (lazy Adam). Each task takes a part of every line. */
export function moveSparse(
  task: usize,
  _thread: usize,
  taskCount: usize,
  header: usize,
  batch: usize,
  batchRows: usize,
  adam: usize,
  rate: f32,
  penalty: f32,
  kept: f32,
): void {
  const encoder = changetype<Encoder>(header);
  const start = shareStart(task, taskCount, encoder.lineBytes >> 4) << 4;
  const end = shareStart(task + 1, taskCount, encoder.lineBytes >> 4) << 4;
  for (let index: usize = 0; index < batchRows; index++) {
    const row = rowAt(batch, index);
    for (let entry = encoder.rowStart(row), last = encoder.rowStart(row + 1); entry < last; entry++) {
      const line = encoder.lineOf(entry);
      move(changetype<Adam>(adam), line + start, line + end, rate, penalty, kept, true);
    }
  }
}
