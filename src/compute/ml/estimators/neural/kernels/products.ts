// These are matrix products of row-major f32. Each keeps a block of eight SIMD accumulators in registers.

// These are exported in a list, because the compiler treats `export function` with a v128 as a call across the module's
// boundary.
export { addScaled, multiplyAdd };

function multiplyAdd(left: v128, right: v128, addend: v128): v128 {
  return f32x4.add(f32x4.mul(left, right), addend);
}

function addScaled(target: usize, factor: v128, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, multiplyAdd(v128.load(source + at), factor, v128.load(target + at)));
  }
}

function addEight(cells: usize, low: v128, high: v128): void {
  v128.store(cells, f32x4.add(v128.load(cells), low));
  v128.store(cells, f32x4.add(v128.load(cells, 16), high), 16);
}

/**
 * result `[rows, width]` += left `[rows, depth]` × right `[depth, width]`. `rows` must be a multiple of 4, and `width`
 * of 8. The elements of `left` lie `rowStep` and `depthStep` bytes apart, so it may be read transposed.
 */
export function addProduct(
  result: usize,
  left: usize,
  rowStep: usize,
  depthStep: usize,
  right: usize,
  rows: usize,
  depth: usize,
  width: usize,
): void {
  const line = width << 2;
  for (let row: usize = 0; row < rows; row += 4) {
    for (let at: usize = 0; at < line; at += 32) {
      addBlock(result + row * line + at, left + row * rowStep, rowStep, depthStep, right + at, depth, line);
    }
  }
}

function addBlock(
  result: usize,
  left: usize,
  rowStep: usize,
  depthStep: usize,
  right: usize,
  depth: usize,
  line: usize,
): void {
  // prettier-ignore
  let a = f32x4.splat(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
  const twoRows = rowStep * 2;
  const threeRows = rowStep * 3;
  for (const end = right + depth * line; right < end; right += line, left += depthStep) {
    const low = v128.load(right);
    const high = v128.load(right, 16);
    let factor = v128.load32_splat(left);
    a = multiplyAdd(factor, low, a);
    b = multiplyAdd(factor, high, b);
    factor = v128.load32_splat(left + rowStep);
    c = multiplyAdd(factor, low, c);
    d = multiplyAdd(factor, high, d);
    factor = v128.load32_splat(left + twoRows);
    e = multiplyAdd(factor, low, e);
    f = multiplyAdd(factor, high, f);
    factor = v128.load32_splat(left + threeRows);
    g = multiplyAdd(factor, low, g);
    h = multiplyAdd(factor, high, h);
  }
  inline.always(addEight(result, a, b));
  inline.always(addEight(result + line, c, d));
  inline.always(addEight(result + 2 * line, e, f));
  inline.always(addEight(result + 3 * line, g, h));
}

/**
 * result `[rows, width]` = left `[rows, depth]` × rightᵀ, where `right` is `[width, depth]`. All sizes must be
 * multiples of 4.
 */
export function storeTransposedProduct(
  result: usize,
  left: usize,
  right: usize,
  rows: usize,
  depth: usize,
  width: usize,
): void {
  const line = depth << 2;
  for (let row: usize = 0; row < rows; row += 2) {
    for (let column: usize = 0; column < width; column += 4) {
      storeDots(result + ((row * width + column) << 2), width << 2, left + row * line, right + column * line, line);
    }
  }
}

/** Stores the dot products of two rows of `left` with four rows of `right`. */
function storeDots(result: usize, resultLine: usize, left: usize, right: usize, line: usize): void {
  // prettier-ignore
  let a = f32x4.splat(0), b = a, c = a, d = a, e = a, f = a, g = a, h = a;
  const twoLines = line * 2;
  const threeLines = line * 3;
  for (const end = left + line; left < end; left += 16, right += 16) {
    const upper = v128.load(left);
    const lower = v128.load(left + line);
    let factors = v128.load(right);
    a = multiplyAdd(factors, upper, a);
    e = multiplyAdd(factors, lower, e);
    factors = v128.load(right + line);
    b = multiplyAdd(factors, upper, b);
    f = multiplyAdd(factors, lower, f);
    factors = v128.load(right + twoLines);
    c = multiplyAdd(factors, upper, c);
    g = multiplyAdd(factors, lower, g);
    factors = v128.load(right + threeLines);
    d = multiplyAdd(factors, upper, d);
    h = multiplyAdd(factors, lower, h);
  }
  v128.store(result, addPairs(addPairs(a, b), addPairs(c, d)));
  v128.store(result + resultLine, addPairs(addPairs(e, f), addPairs(g, h)));
}

function addPairs(left: v128, right: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(left, right, 0, 2, 4, 6), v128.shuffle<f32>(left, right, 1, 3, 5, 7));
}
