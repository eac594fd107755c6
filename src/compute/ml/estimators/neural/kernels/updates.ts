// These kernels reduce the gradient and apply Adam after a pass. Each parameter belongs to one task and is summed in a
// fixed order, so the thread count does not affect rounding.
import { shareStart } from '../../linear/kernels/design';
import { Network, rowAt } from './network';
import { addScaled, multiplyAdd } from './products';

/** Adam's state, which neural/solvers.ts allocates. The moment vectors are laid out like the parameters. */
@unmanaged
class Adam {
  means: usize;
  squares: usize;
  /** The L2 penalty of each dense parameter. It is 0 for biases. */
  penalties: usize;
  sparsePenalty: f32;
  meanDecay: f32;
  squareDecay: f32;
}

const EPSILON: f32 = 1e-8;
/** Smaller numbers are flushed to zero before they decay into subnormals, which are slow. */
const NEGLIGIBLE: f32 = 1e-15;

function significant(values: v128): v128 {
  return v128.andnot(values, f32x4.lt(f32x4.abs(values), f32x4.splat(NEGLIGIBLE)));
}

function blend(average: v128, latest: v128, decay: f32): v128 {
  return multiplyAdd(f32x4.sub(average, latest), f32x4.splat(decay), latest);
}

function moveFour(parameters: usize, adam: Adam, at: usize, dataSlope: v128, penalty: v128, rate: f32): void {
  const weights = v128.load(parameters + at);
  const slope = significant(multiplyAdd(weights, penalty, dataSlope));
  const mean = significant(blend(v128.load(adam.means + at), slope, adam.meanDecay));
  const squared = f32x4.pmax(f32x4.mul(slope, slope), f32x4.splat(NEGLIGIBLE * NEGLIGIBLE));
  const square = blend(v128.load(adam.squares + at), squared, adam.squareDecay);
  v128.store(adam.means + at, mean);
  v128.store(adam.squares + at, square);
  const step = f32x4.div(mean, f32x4.add(f32x4.sqrt(square), f32x4.splat(EPSILON)));
  v128.store(parameters + at, multiplyAdd(step, f32x4.splat(-rate), weights));
}

/**
 * Sums the partial gradients of the dense weights. With an `Adam` it takes a step, and otherwise it writes `gradient`.
 */
export function finishDense(
  task: usize,
  _thread: usize,
  taskCount: usize,
  header: usize,
  partialCount: usize,
  gradient: usize,
  optimizer: usize,
  rate: f32,
): void {
  const network = changetype<Network>(header);
  const adam = changetype<Adam>(optimizer);
  const bytes = network.denseBytes;
  const partials = network.partials;
  const parameters = network.parameters;
  // Fields are read beforehand, as the compiler fails on one inside `inline.always`.
  const penalties = optimizer ? adam.penalties : 0;
  const end = shareStart(task + 1, taskCount, bytes >> 4) << 4;
  for (let at = shareStart(task, taskCount, bytes >> 4) << 4; at < end; at += 16) {
    let slope = v128.load(partials + at);
    for (let partial: usize = 1; partial < partialCount; partial++) {
      slope = f32x4.add(slope, v128.load(partials + partial * bytes + at));
    }
    if (optimizer) inline.always(moveFour(parameters, adam, at, slope, v128.load(penalties + at), rate));
    else v128.store(gradient + at, slope);
  }
}

/**
 * Adds the gradient of the sparse columns' weights to `gradient`. Each task takes a range of the first layer's units.
 * With an `Adam`, only weights with a non-zero gradient then take a step (lazy Adam), and `gradient` is reset to 0.
 */
export function finishSparse(
  task: usize,
  _thread: usize,
  taskCount: usize,
  header: usize,
  batch: usize,
  batchRows: usize,
  gradient: usize,
  optimizer: usize,
  rate: f32,
): void {
  const network = changetype<Network>(header);
  const width = network.layer(0).width;
  const start = shareStart(task, taskCount, width >> 3) << 5;
  const bytes = (shareStart(task + 1, taskCount, width >> 3) << 5) - start;
  const first = network.denseBytes + start;
  for (let index: usize = 0; index < batchRows; index++) {
    const row = rowAt(batch, index);
    const slopes = network.firstSlopes + ((index * width) << 2) + start;
    for (let entry = network.rowStart(row), end = network.rowStart(row + 1); entry < end; entry++) {
      addScaled(
        gradient + first + network.lineOf(entry, width),
        v128.load32_splat(network.values + (entry << 2)),
        slopes,
        bytes,
      );
    }
  }
  for (let index: usize = 0; optimizer && index < batchRows; index++) {
    const row = rowAt(batch, index);
    for (let entry = network.rowStart(row), end = network.rowStart(row + 1); entry < end; entry++) {
      moveLine(
        network.parameters,
        changetype<Adam>(optimizer),
        gradient,
        first + network.lineOf(entry, width),
        bytes,
        rate,
      );
    }
  }
}

function moveLine(parameters: usize, adam: Adam, gradient: usize, start: usize, bytes: usize, rate: f32): void {
  const penalty = f32x4.splat(adam.sparsePenalty);
  for (let at = start; at < start + bytes; at += 16) {
    const slope = v128.load(gradient + at);
    if (!v128.any_true(slope)) continue;
    inline.always(moveFour(parameters, adam, at, slope, penalty, rate));
    v128.store(gradient + at, f32x4.splat(0));
  }
}
