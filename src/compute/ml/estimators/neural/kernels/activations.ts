import { multiplyAdd } from './products';

export { exponential };

const enum Activation {
  Sigmoid,
  Relu,
  Tanh,
}

/** 1.5 × 2^23: adding it rounds a float to an integer and leaves that integer in the low bits. */
const ROUNDER: f32 = 12582912;
/** Exponents are clamped to this, so that results and products of a few of them avoid subnormals, which are slow. */
const LARGEST_POWER: f32 = 25;

/** Computes e^x as 2^k e^r, with |r| ≤ ln 2 / 2 and a Taylor series. */
function exponential(power: v128): v128 {
  const x = f32x4.pmin(f32x4.pmax(power, f32x4.splat(-LARGEST_POWER)), f32x4.splat(LARGEST_POWER));
  const rounded = multiplyAdd(x, f32x4.splat(Mathf.LOG2E), f32x4.splat(ROUNDER));
  const r = multiplyAdd(f32x4.sub(rounded, f32x4.splat(ROUNDER)), f32x4.splat(-Mathf.LN2), x);
  let sum = multiplyAdd(f32x4.splat(1.0 / 720), r, f32x4.splat(1.0 / 120));
  sum = multiplyAdd(multiplyAdd(sum, r, f32x4.splat(1.0 / 24)), r, f32x4.splat(1.0 / 6));
  sum = multiplyAdd(multiplyAdd(sum, r, f32x4.splat(0.5)), r, f32x4.splat(1));
  return i32x4.add(multiplyAdd(sum, r, f32x4.splat(1)), i32x4.shl(rounded, 23));
}

export function activate(activation: i32, cells: usize, count: usize): void {
  const end = cells + (count << 2);
  if (activation == Activation.Relu) {
    for (; cells < end; cells += 16) v128.store(cells, f32x4.pmax(v128.load(cells), f32x4.splat(0)));
    return;
  }
  // tanh(x) = 2 sigmoid(2x) - 1
  const stretch = f32x4.splat(activation == Activation.Tanh ? 2 : 1);
  const one = f32x4.splat(1);
  for (; cells < end; cells += 16) {
    const odds = inline.always(exponential(f32x4.neg(f32x4.mul(v128.load(cells), stretch))));
    v128.store(cells, f32x4.sub(f32x4.div(stretch, f32x4.add(one, odds)), f32x4.sub(stretch, one)));
  }
}

/**
 * Backpropagates through the activation function. `slopes` is the gradient at the activations, and `cells` is
 * overwritten with the gradient at the pre-activations.
 */
export function chain(activation: i32, cells: usize, slopes: usize, count: usize): void {
  const one = f32x4.splat(1);
  for (let at: usize = 0; at < count << 2; at += 16) {
    const value = v128.load(cells + at);
    let derivative: v128;
    if (activation == Activation.Relu) derivative = v128.and(one, f32x4.gt(value, f32x4.splat(0)));
    else if (activation == Activation.Tanh) derivative = f32x4.sub(one, f32x4.mul(value, value));
    else derivative = f32x4.mul(value, f32x4.sub(one, value));
    v128.store(cells + at, f32x4.mul(derivative, v128.load(slopes + at)));
  }
}
