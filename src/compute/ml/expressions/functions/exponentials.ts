import type { Tensor } from '../../onnx/graph.js';
import type { GraphMath } from './graph-math.js';
import { coerce } from './operands.js';
import { type Definition, type Definitions, type Signature, unary } from './definition.js';

const MAX_MULTIPLIED_POWER = 16;
/** The relative error of a few units in the last place (ULPs). */
const ROUNDING_ERROR = 2 ** -51;

/** Libraries differ in the last bit of pow, but not of a product or a square root. */
const POWER: Signature = {
  arity: [2, 2],
  check(name, operands, emit) {
    const [base, exponent] = operands.map((operand) => coerce(operand, 'number', name));
    const power = 'constant' in exponent && 'step' in base ? exponent.constant : NaN;
    if (power === 0.5) return emit('sqrt', [base], 'number');
    if (!Number.isInteger(power) || power < 1 || power > MAX_MULTIPLIED_POWER)
      return emit(name, [base, exponent], 'number');
    let product = base;
    for (let factors = 1; factors < power; factors++) product = emit('*', [product, base], 'number');
    return { ...product, type: 'number' };
  },
};

/** log(x), or log(base, x). */
const LOG: Signature = {
  arity: [1, 2],
  check(name, operands, emit) {
    const [first, second] = operands.map((operand) => emit('ln', [coerce(operand, 'number', name)], 'number'));
    return second ? emit('/', [second, first], 'number') : first;
  },
};

/** A result within rounding error of a whole number becomes that number, so floor(log10(1000)) is 3. */
function logarithm(logOfBase: number): Definition {
  return unary(
    (x) => {
      const estimate = Math.log(x) / logOfBase;
      const whole = Math.floor(estimate + 0.5);
      return Math.abs(estimate - whole) < Math.abs(whole) * ROUNDING_ERROR ? whole : estimate;
    },
    (g, x) => {
      const estimate = g.div(g.log(x), logOfBase);
      const whole = g.floor(g.add(estimate, 0.5));
      return g.where(g.less(g.abs(g.sub(estimate, whole)), g.mul(g.abs(whole), ROUNDING_ERROR)), whole, estimate);
    },
  );
}

/** The factor x / (u - 1) cancels the rounding error of u = 1 + x. */
function addLog1p(g: GraphMath, x: Tensor): Tensor {
  const u = g.add(x, 1);
  return g.where(g.equal(u, 1), x, g.mul(g.log(u), g.div(x, g.sub(u, 1))));
}

/** Near 0, the factor x / log(u) cancels the rounding error of u = exp(x). */
function addExpm1(g: GraphMath, x: Tensor): Tensor {
  const u = g.exp(x);
  const plain = g.sub(u, 1);
  const nearZero = g.where(g.equal(u, 1), x, g.mul(plain, g.div(x, g.log(u))));
  return g.where(g.less(g.abs(x), 1), nearZero, plain);
}

const NATURAL_LOG = unary(Math.log, (g, x) => g.log(x));

export const EXPONENTIALS: Definitions = {
  pow: {
    aliases: ['power', '^', '**'],
    signature: POWER,
    evaluate: (base, exponent) => (Number.isNaN(base) ? NaN : base ** exponent),
    graph: (g, base, exponent) => g.missingWith(g.op('Pow', [base, exponent]), base, exponent),
  },
  sqrt: unary(Math.sqrt, (g, x) => g.sqrt(x)),
  exp: unary(Math.exp, (g, x) => g.exp(x)),
  expm1: unary(Math.expm1, addExpm1),
  ln: NATURAL_LOG,
  log: { ...NATURAL_LOG, signature: LOG },
  log2: logarithm(Math.LN2),
  log10: logarithm(Math.LN10),
  log1p: unary(Math.log1p, addLog1p),
};
