import { STRIP_BYTES } from './design';

// These are exported in a list, because the compiler treats `export function` with a v128 as a call across the module's
// boundary.
export { multiplyAdd, sumLanes };

function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function multiplyAdd(left: v128, right: v128, addend: v128): v128 {
  return f64x2.add(f64x2.mul(left, right), addend);
}

export function addTo(cell: usize, value: f64): void {
  store<f64>(cell, load<f64>(cell) + value);
}

export function sumStrip(strip: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < STRIP_BYTES; at += 16) sum = f64x2.add(sum, v128.load(strip + at));
  return sumLanes(sum);
}

/** Adds the dot product of `strip` with each of `count` consecutive strips to cells that lie `cellStride` bytes apart. */
export function addStripProducts(strip: usize, strips: usize, count: usize, cells: usize, cellStride: usize): void {
  for (let index: usize = 0; index < count; index++, strips += STRIP_BYTES, cells += cellStride) {
    const low = f64x2.add(inline.always(dotEight(strip, strips, 0)), inline.always(dotEight(strip, strips, 64)));
    const high = f64x2.add(inline.always(dotEight(strip, strips, 128)), inline.always(dotEight(strip, strips, 192)));
    addTo(cells, sumLanes(f64x2.add(low, high)));
  }
}

function dotEight(left: usize, right: usize, at: usize): v128 {
  let sum = f64x2.mul(v128.load(left + at), v128.load(right + at));
  sum = multiplyAdd(v128.load(left + at, 16), v128.load(right + at, 16), sum);
  sum = multiplyAdd(v128.load(left + at, 32), v128.load(right + at, 32), sum);
  return multiplyAdd(v128.load(left + at, 48), v128.load(right + at, 48), sum);
}
