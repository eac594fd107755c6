import { Bins, MISSING } from './common/records';

function halve(thresholds: usize, below: u32, step: u32, value: f64): u32 {
  return below + u32(load<f64>(thresholds + (below + step - 1) * 8) < value) * step;
}

/**
 * Bins a chunk of a numeric column by branchless binary search. `thresholds` holds 255 ascending f64, padded with
 * infinity. A value equal to a threshold goes in the lower bin.
 */
export function binNumbers(
  task: u32,
  thread: u32,
  chunk: u32,
  rowCount: u32,
  values: usize,
  thresholds: usize,
  column: usize,
): void {
  const end = min(rowCount, (task + 1) * chunk);
  for (let row = task * chunk; row < end; row++) {
    const value = load<f64>(values + row * 8);
    let below = inline.always(halve(thresholds, 0, 128, value));
    below = inline.always(halve(thresholds, below, 64, value));
    below = inline.always(halve(thresholds, below, 32, value));
    below = inline.always(halve(thresholds, below, 16, value));
    below = inline.always(halve(thresholds, below, 8, value));
    // The last three search steps are one SIMD comparison with 8 thresholds, each of which sets two mask bits.
    const group = thresholds + below * 8;
    const lanes = f64x2.splat(value);
    const low = i16x8.narrow_i32x4_s(f64x2.lt(v128.load(group), lanes), f64x2.lt(v128.load(group, 16), lanes));
    const high = i16x8.narrow_i32x4_s(f64x2.lt(v128.load(group, 32), lanes), f64x2.lt(v128.load(group, 48), lanes));
    below += popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) >> 1;
    store<u8>(column + row, select<u32>(below + 1, MISSING, value == value));
  }
}

/** Writes the lowest and highest f64 among the listed rows to `range`, and returns the number of missing values. */
export function findRange(values: usize, rows: usize, count: u32, range: usize): u32 {
  let lowest = f64x2.splat(Infinity);
  let highest = f64x2.splat(-Infinity);
  let missing: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const value = v128.load64_splat(values + load<u32>(rows + index * 4) * 8);
    lowest = f64x2.pmin(lowest, value);
    highest = f64x2.pmax(highest, value);
    missing -= i32x4.extract_lane(f64x2.ne(value, value), 0);
  }
  store<f64>(range, f64x2.extract_lane(lowest, 0));
  store<f64>(range, f64x2.extract_lane(highest, 0), 8);
  return missing;
}

/** Bins a categorical column. Codes from `kept` on are rare, and share the bin of missing and unseen values. */
export function binCodes(rowCount: u32, values: usize, kept: f64, column: usize): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    const code = load<f64>(values + row * 8);
    store<u8>(column + row, code >= 0 && code < kept && code == floor(code) ? u32(code) + 1 : MISSING);
  }
}

/** Copies the dense bins of rows `first` .. `end - 1` to rows of `stride` bytes. */
export function copyRows(bins: Bins, first: u32, end: u32, target: usize, stride: u32): void {
  for (let feature: u32 = 0; feature < bins.denseCount; feature++) {
    const column = bins.columns + feature * bins.rowCount;
    for (let row = first, at = target + feature; row < end; row++, at += stride) store<u8>(at, load<u8>(column + row));
  }
}

export function transposeBins(task: u32, thread: u32, chunk: u32, binsAt: usize, target: usize): void {
  const bins = changetype<Bins>(binsAt);
  const first = task * chunk;
  copyRows(bins, first, min(bins.rowCount, first + chunk), target + first * bins.denseCount, bins.denseCount);
}
