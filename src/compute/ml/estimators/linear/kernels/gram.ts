import { Design, shareStart, STRIP_BYTES, TILE_ROWS } from './design';
import { addStripProducts, addTo } from './lanes';
import { addTileGradient } from './products';

/**
 * Writes the task's part of the lower triangle of the Gram matrix Xᵀ diag(rowWeights) X, `[width + 1, width + 1]`,
 * where X is the design followed by a column of ones. `scratch` holds one strip per thread.
 */
export function gramMatrix(
  task: usize,
  thread: usize,
  taskCount: usize,
  header: usize,
  rowWeights: usize,
  scratch: usize,
  partials: usize,
  partialBytes: usize,
): void {
  const design = changetype<Design>(header);
  const gram = partials + task * partialBytes;
  const end = shareStart(task + 1, taskCount, design.tileCount);
  memory.fill(gram, 0, partialBytes);
  for (let tile = shareStart(task, taskCount, design.tileCount); tile < end; tile++) {
    const weights = rowWeights + tile * STRIP_BYTES;
    addDenseLines(design, tile, weights, scratch + thread * STRIP_BYTES, gram);
    for (let row: usize = 0; row < TILE_ROWS; row++) addSparseLines(design, tile, row, weights, gram);
    addTileGradient(design, tile, weights, 1, lineOf(design, gram, design.width));
  }
}

function lineOf(design: Design, gram: usize, column: usize): usize {
  return gram + ((column * (design.width + 1)) << 3);
}

function addDenseLines(design: Design, tile: usize, weights: usize, weighted: usize, gram: usize): void {
  const cells = design.tile(tile);
  for (let column: usize = 0; column < design.denseWidth; column++) {
    const strip = cells + column * STRIP_BYTES;
    for (let at: usize = 0; at < STRIP_BYTES; at += 16) {
      v128.store(weighted + at, f64x2.mul(v128.load(strip + at), v128.load(weights + at)));
    }
    addStripProducts(weighted, cells, column + 1, lineOf(design, gram, column), 8);
  }
}

function addSparseLines(design: Design, tile: usize, row: usize, weights: usize, gram: usize): void {
  const start = design.rowStart(tile * TILE_ROWS + row);
  const end = design.rowStart(tile * TILE_ROWS + row + 1);
  const cells = design.tile(tile) + (row << 3);
  for (let entry = start; entry < end; entry++) {
    const column = design.column(entry);
    const weighted = design.value(entry) * load<f64>(weights + (row << 3));
    const line = lineOf(design, gram, column);
    for (let dense: usize = 0; dense < design.denseWidth; dense++) {
      addTo(line + (dense << 3), weighted * load<f64>(cells + dense * STRIP_BYTES));
    }
    for (let other = start; other <= entry; other++) {
      const partner = design.column(other);
      addTo(lineOf(design, gram, max(column, partner)) + (min(column, partner) << 3), weighted * design.value(other));
    }
  }
}
