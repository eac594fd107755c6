// These are the forward and backward matrix products of a linear model, one tile at a time. Weights and gradients are
// f64 `[width + 1, outputs]`, with the biases last. Margins and their gradients (`slopes`) are f64
// `[outputs, TILE_ROWS]`.
import { Design, STRIP_BYTES, TILE_ROWS } from './design';
import { addStripProducts, addTo, multiplyAdd, sumStrip } from './lanes';

/** margins = tile × weights + biases */
export function tileMargins(design: Design, tile: usize, weights: usize, outputs: usize, margins: usize): void {
  const stride = outputs << 3;
  for (let output: usize = 0; output < outputs; output++) {
    const own = weights + (output << 3);
    const strip = margins + output * STRIP_BYTES;
    for (let at: usize = 0; at < STRIP_BYTES; at += 128) {
      sixteenMargins(design, design.tile(tile) + at, own, stride, strip + at);
    }
    if (design.width > design.denseWidth) addSparseMargins(design, tile, own, stride, strip);
  }
}

/** gradient += tileᵀ × slopes */
export function addTileGradient(design: Design, tile: usize, slopes: usize, outputs: usize, gradient: usize): void {
  const stride = outputs << 3;
  for (let output: usize = 0; output < outputs; output++) {
    const own = gradient + (output << 3);
    const strip = slopes + output * STRIP_BYTES;
    addStripProducts(strip, design.tile(tile), design.denseWidth, own, stride);
    if (design.width > design.denseWidth) addSparseGradient(design, tile, strip, own, stride);
    addTo(own + design.width * stride, sumStrip(strip));
  }
}

/** Computes sixteen rows at once, which is as many sums as fit in registers. */
function sixteenMargins(design: Design, cells: usize, weights: usize, stride: usize, margins: usize): void {
  const bias = v128.load64_splat(weights + design.width * stride);
  // prettier-ignore
  let a = bias, b = bias, c = bias, d = bias, e = bias, f = bias, g = bias, h = bias;
  for (const end = weights + design.denseWidth * stride; weights < end; weights += stride, cells += STRIP_BYTES) {
    const weight = v128.load64_splat(weights);
    a = multiplyAdd(v128.load(cells), weight, a);
    b = multiplyAdd(v128.load(cells, 16), weight, b);
    c = multiplyAdd(v128.load(cells, 32), weight, c);
    d = multiplyAdd(v128.load(cells, 48), weight, d);
    e = multiplyAdd(v128.load(cells, 64), weight, e);
    f = multiplyAdd(v128.load(cells, 80), weight, f);
    g = multiplyAdd(v128.load(cells, 96), weight, g);
    h = multiplyAdd(v128.load(cells, 112), weight, h);
  }
  v128.store(margins, a);
  v128.store(margins, b, 16);
  v128.store(margins, c, 32);
  v128.store(margins, d, 48);
  v128.store(margins, e, 64);
  v128.store(margins, f, 80);
  v128.store(margins, g, 96);
  v128.store(margins, h, 112);
}

function addSparseMargins(design: Design, tile: usize, weights: usize, stride: usize, margins: usize): void {
  const columns = design.columns;
  const values = design.values;
  let entry = design.rowStart(tile * TILE_ROWS);
  for (let row: usize = 0; row < TILE_ROWS; row++) {
    let sum: f64 = 0;
    for (const end = design.rowStart(tile * TILE_ROWS + row + 1); entry < end; entry++) {
      sum += load<f64>(values + (entry << 3)) * load<f64>(weights + <usize>load<u32>(columns + (entry << 2)) * stride);
    }
    addTo(margins + (row << 3), sum);
  }
}

function addSparseGradient(design: Design, tile: usize, slopes: usize, gradient: usize, stride: usize): void {
  const columns = design.columns;
  const values = design.values;
  let entry = design.rowStart(tile * TILE_ROWS);
  for (let row: usize = 0; row < TILE_ROWS; row++) {
    const slope = load<f64>(slopes + (row << 3));
    for (const end = design.rowStart(tile * TILE_ROWS + row + 1); entry < end; entry++) {
      addTo(gradient + <usize>load<u32>(columns + (entry << 2)) * stride, slope * load<f64>(values + (entry << 3)));
    }
  }
}
