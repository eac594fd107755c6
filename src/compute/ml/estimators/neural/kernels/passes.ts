import { shareStart } from '../../linear/kernels/design';
import { activate, chain } from './activations';
import { rowLoss } from './losses';
import { Layer, Network, rowAt, TILE_ROWS } from './network';
import { addProduct, addScaled, storeTransposedProduct } from './products';

/**
 * Runs the forward and backward pass on the task's part of a batch. Writes its part of the mean loss and of the dense
 * weights' gradient, and `firstSlopes` if `keepsFirstSlopes` is set.
 */
export function backpropagate(
  task: usize,
  thread: usize,
  taskCount: usize,
  header: usize,
  batch: usize,
  batchRows: usize,
  loss: i32,
  keepsFirstSlopes: i32,
): void {
  const network = changetype<Network>(header);
  const scratch = network.scratch + thread * network.scratchBytes;
  const partial = network.partials + task * network.denseBytes;
  const first = network.layer(0);
  const tileCount = (batchRows + TILE_ROWS - 1) / TILE_ROWS;
  const end = shareStart(task + 1, taskCount, tileCount) * TILE_ROWS;
  memory.fill(partial, 0, network.denseBytes);
  let sum: f64 = 0;
  for (let start = shareStart(task, taskCount, tileCount) * TILE_ROWS; start < end; start += TILE_ROWS) {
    const tile = batch + (start << 2);
    const rows = min(TILE_ROWS, batchRows - start);
    forward(network, scratch, tile, rows);
    sum += tileLoss(network, scratch, tile, rows, loss, <f32>1 / <f32>batchRows);
    backward(network, scratch, rows, partial);
    if (keepsFirstSlopes) {
      memory.copy(
        network.firstSlopes + ((start * first.width) << 2),
        scratch + first.output(),
        (rows * first.width) << 2,
      );
    }
  }
  store<f64>(network.losses + (task << 3), sum);
}

/** Matrix products work on four rows at a time. The results in the padding rows are never used. */
function inFours(rows: usize): usize {
  return (rows + 3) & ~3;
}

function forward(network: Network, scratch: usize, tile: usize, rows: usize): void {
  const inputBytes = network.layer(0).inputWidth << 2;
  for (let row: usize = 0; row < rows; row++) {
    copyLine(scratch + row * inputBytes, network.dense + rowAt(tile, row) * inputBytes, inputBytes);
  }
  for (let index: usize = 0; index < network.layerCount; index++) {
    const layer = network.layer(index);
    const output = scratch + layer.output();
    const line = layer.width << 2;
    const weights = network.parameters + layer.weights;
    for (let row: usize = 0; row < inFours(rows); row++)
      copyLine(output + row * line, network.parameters + layer.biases(), line);
    addProduct(
      output,
      scratch + layer.input,
      layer.inputWidth << 2,
      4,
      weights,
      inFours(rows),
      layer.inputWidth,
      layer.width,
    );
    if (index == 0) addSparseInputs(network, output, layer.width, tile, rows);
    if (index + 1 == network.layerCount) return;
    activate(network.activation, output, rows * layer.width);
    clearPadding(layer, output, rows);
  }
}

function copyLine(target: usize, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(target + at, v128.load(source + at));
}

function addSparseInputs(network: Network, sums: usize, width: usize, tile: usize, rows: usize): void {
  const weights = network.parameters + network.denseBytes;
  for (let index: usize = 0; index < rows; index++, sums += width << 2) {
    const row = rowAt(tile, index);
    for (let entry = network.rowStart(row), end = network.rowStart(row + 1); entry < end; entry++) {
      addScaled(
        sums,
        v128.load32_splat(network.values + (entry << 2)),
        weights + network.lineOf(entry, width),
        width << 2,
      );
    }
  }
}

function clearPadding(layer: Layer, cells: usize, rows: usize): void {
  for (let unit = layer.units; unit < layer.width; unit++) {
    for (let row: usize = 0; row < rows; row++) store<f32>(cells + ((row * layer.width + unit) << 2), 0);
  }
}

function tileLoss(network: Network, scratch: usize, tile: usize, rows: usize, loss: i32, share: f32): f64 {
  const last = network.layer(network.layerCount - 1);
  let sum: f64 = 0;
  for (let index: usize = 0; index < rows; index++) {
    const at = rowAt(tile, index) << 2;
    const margins = scratch + last.output() + ((index * last.width) << 2);
    sum += rowLoss(
      loss,
      margins,
      last.units,
      load<f32>(network.targets + at),
      share * load<f32>(network.rowWeights + at),
    );
  }
  return sum;
}

/**
 * Replaces each layer's output with the gradient at its pre-activations. The space after the last output is scratch.
 */
function backward(network: Network, scratch: usize, rows: usize, gradient: usize): void {
  const last = network.layer(network.layerCount - 1);
  const spare = scratch + last.output() + ((TILE_ROWS * last.width) << 2);
  for (let index = network.layerCount; index-- > 0;) {
    const layer = network.layer(index);
    const input = scratch + layer.input;
    const slopes = scratch + layer.output();
    const line = layer.width << 2;
    addProduct(gradient + layer.weights, input, 4, layer.inputWidth << 2, slopes, layer.inputWidth, rows, layer.width);
    for (let row: usize = 0; row < rows; row++)
      addScaled(gradient + layer.biases(), f32x4.splat(1), slopes + row * line, line);
    if (index == 0) return;
    storeTransposedProduct(
      spare,
      slopes,
      network.parameters + layer.weights,
      inFours(rows),
      layer.width,
      layer.inputWidth,
    );
    chain(network.activation, input, spare, rows * layer.inputWidth);
  }
}
