import type { Tensor } from '../../onnx/graph.js';
import { faultAt } from './expression.js';
import type { GraphMath } from './graph-math.js';
import { coerce, isMoment, type Value } from './operands.js';
import { binary, type Definitions, type Signature, takes, unary } from './definition.js';

const MAX_DIGITS = 15;
/** Every double at least this large is a whole number. */
const ALL_WHOLE = 2 ** 52;

const DIFFERENCE: Signature = {
  arity: [2, 2],
  check(name, operands, emit) {
    const ofMoments = operands.some(isMoment) && operands.every(({ type }) => type !== 'number');
    return takes(ofMoments ? ['moment', 'moment'] : ['number', 'number']).check(name, operands, emit);
  },
};

/** The step takes the scale as a fraction, `up / down`, because negative powers of ten are not exact. */
const ROUND: Signature = {
  arity: [1, 2],
  check(name, [x, given], emit) {
    const digits = given === undefined ? 0 : 'constant' in given ? given.constant : NaN;
    if (!Number.isInteger(digits) || Math.abs(digits) > MAX_DIGITS) {
      throw faultAt(given.at, `The digits of "round" must be a whole number from -${MAX_DIGITS} to ${MAX_DIGITS}.`);
    }
    const scale = (power: number): Value => ({ type: 'number', constant: Number(`1e${Math.max(power, 0)}`), at: x.at });
    return emit(name, [coerce(x, 'number', name), scale(digits), scale(-digits)], 'number');
  },
};

/** Halves go away from zero. The tie is found on the original scale, so 1.005 rounds to 1.01, as it is written. */
function round(x: number, up: number, down: number): number {
  const size = Math.abs(x);
  const below = Math.floor((size * up) / down);
  if (!(below < ALL_WHOLE)) return x;
  const units = size < ((below + 0.5) * down) / up ? below : below + 1;
  const rounded = (units * down) / up;
  return x < 0 ? -rounded : rounded;
}

function addRound(g: GraphMath, x: Tensor, up: Tensor, down: Tensor): Tensor {
  const unscale = (value: Tensor): Tensor => g.div(g.mul(value, down), up);
  const size = g.abs(x);
  const below = g.floor(g.div(g.mul(size, up), down));
  const rounded = unscale(g.where(g.less(size, unscale(g.add(below, 0.5))), below, g.add(below, 1)));
  return g.where(g.less(below, ALL_WHOLE), g.where(g.less(x, 0), g.neg(rounded), rounded), x);
}

export const ARITHMETIC: Definitions = {
  '+': binary(
    (a, b) => a + b,
    (g, a, b) => g.add(a, b),
  ),
  '-': { signature: DIFFERENCE, evaluate: (a, b) => a - b, graph: (g, a, b) => g.sub(a, b) },
  '*': binary(
    (a, b) => a * b,
    (g, a, b) => g.mul(a, b),
  ),
  '/': binary(
    (a, b) => a / b,
    (g, a, b) => g.div(a, b),
  ),
  '%': binary(
    (a, b) => a % b,
    (g, a, b) => g.op('Mod', [a, b], { fmod: 1 }),
  ),
  negative: unary(
    (x) => -x,
    (g, x) => g.neg(x),
  ),
  positive: unary(
    (x) => x,
    (_, x) => x,
  ),
  abs: unary(Math.abs, (g, x) => g.abs(x)),
  sign: unary(Math.sign, (g, x) => g.where(g.equal(x, 0), 0, g.div(x, g.abs(x)))),
  floor: unary(Math.floor, (g, x) => g.floor(x)),
  ceil: unary(Math.ceil, (g, x) => g.neg(g.floor(g.neg(x)))),
  round: { signature: ROUND, evaluate: round, graph: addRound },
};
