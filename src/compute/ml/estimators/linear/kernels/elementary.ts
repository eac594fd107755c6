import { multiplyAdd } from './lanes';

/**
 * ln 2 is split in two parts (Cody-Waite reduction). The first has so few bits that its product with an exponent is
 * exact.
 */
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
/** 1.5 × 2^52: adding it rounds a double to an integer and leaves that integer in the low bits. */
const ROUNDER: f64 = 6755399441055744;

function horner(sum: v128, x: v128, coefficient: f64): v128 {
  return multiplyAdd(sum, x, f64x2.splat(coefficient));
}

/**
 * Computes e^x for x ≤ 0, as 2^k e^r with |r| ≤ ln 2 / 2 and a Taylor series. The result is at least e^-600, to avoid
 * subnormals.
 */
function expOfNegative(power: v128): v128 {
  const x = f64x2.pmax(power, f64x2.splat(-600));
  const rounded = horner(x, f64x2.splat(Math.LOG2E), ROUNDER);
  const k = f64x2.sub(rounded, f64x2.splat(ROUNDER));
  const r = multiplyAdd(k, f64x2.splat(-LN2_LOW), multiplyAdd(k, f64x2.splat(-LN2_HIGH), x));
  const square = f64x2.mul(r, r);
  let even = horner(f64x2.splat(1.0 / 479001600), square, 1.0 / 3628800);
  even = horner(horner(horner(even, square, 1.0 / 40320), square, 1.0 / 720), square, 1.0 / 24);
  even = horner(horner(even, square, 0.5), square, 1);
  let odd = horner(f64x2.splat(1.0 / 39916800), square, 1.0 / 362880);
  odd = horner(horner(horner(odd, square, 1.0 / 5040), square, 1.0 / 120), square, 1.0 / 6);
  odd = horner(odd, square, 1);
  return i64x2.add(multiplyAdd(odd, r, even), i64x2.shl(rounded, 52));
}

/** Computes ln x for x ≥ 1, as k ln 2 + 2 atanh((m - 1) / (m + 1)) where x = 2^k m and √½ ≤ m < √2. */
function logFromOne(x: v128): v128 {
  const exponent = i64x2.shr_u(i64x2.sub(x, f64x2.splat(Math.SQRT1_2)), 52);
  const k = f64x2.sub(i64x2.add(exponent, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER));
  const m = i64x2.sub(x, i64x2.shl(exponent, 52));
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  const square = f64x2.mul(s, s);
  const fourth = f64x2.mul(square, square);
  let even = horner(horner(f64x2.splat(2.0 / 17), fourth, 2.0 / 13), fourth, 2.0 / 9);
  even = horner(horner(even, fourth, 2.0 / 5), fourth, 2);
  let odd = horner(horner(f64x2.splat(2.0 / 19), fourth, 2.0 / 15), fourth, 2.0 / 11);
  odd = horner(horner(odd, fourth, 2.0 / 7), fourth, 2.0 / 3);
  return multiplyAdd(k, f64x2.splat(Math.LN2), f64x2.mul(s, multiplyAdd(odd, square, even)));
}

export { expOfNegative, logFromOne };
