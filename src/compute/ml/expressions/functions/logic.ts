import type { Tensor } from '../../onnx/graph.js';
import type { GraphMath } from './graph-math.js';
import { coerce, unify } from './operands.js';
import { type Definition, type Definitions, type Signature, takes } from './definition.js';

const testOf = (count: number): Signature => ({
  arity: [count, count],
  check: (name, operands, emit) => emit(name, unify(operands, name).values, 'boolean'),
});

/** The signature of a variadic function, which is folded over its arguments pairwise. */
const CHOICE: Signature = {
  arity: [2, Infinity],
  check(name, operands, emit) {
    const { values, type } = unify(operands, name);
    return values.reduce((chosen, value) => emit(name, [chosen, value], type));
  },
};

const IF: Signature = {
  arity: [3, 3],
  check(name, [test, ...branches], emit) {
    const condition = coerce(test, 'condition', name);
    const { values, type } = unify(branches, name);
    return emit(name, [condition, ...values], type);
  },
};

const CONNECTIVE = takes(['condition', 'condition'], 'boolean');

/** `holds` is asked only about values that are not missing. */
function comparison(
  holds: (a: number, b: number) => boolean,
  graph: (g: GraphMath, a: Tensor, b: Tensor) => Tensor,
  ...aliases: string[]
): Definition {
  return {
    aliases,
    signature: testOf(2),
    evaluate: (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))),
    graph: (g, a, b) => g.missingWith(g.cast(graph(g, a, b), 'double'), a, b),
  };
}

const TABLE: Definitions = {
  '=': comparison(
    (a, b) => a === b,
    (g, a, b) => g.equal(a, b),
    '==',
  ),
  '!=': comparison(
    (a, b) => a !== b,
    (g, a, b) => g.op('Not', [g.equal(a, b)]),
    '<>',
  ),
  '<': comparison(
    (a, b) => a < b,
    (g, a, b) => g.less(a, b),
  ),
  '>': comparison(
    (a, b) => a > b,
    (g, a, b) => g.less(b, a),
  ),
  '<=': comparison(
    (a, b) => a <= b,
    (g, a, b) => g.op('LessOrEqual', [a, b]),
  ),
  '>=': comparison(
    (a, b) => a >= b,
    (g, a, b) => g.op('LessOrEqual', [b, a]),
  ),
  and: {
    aliases: ['&&'],
    signature: CONNECTIVE,
    evaluate: (a, b) => (a === 0 || b === 0 ? 0 : a * b),
    graph: (g, a, b) => g.where(g.or(g.equal(a, 0), g.equal(b, 0)), 0, g.mul(a, b)),
  },
  or: {
    aliases: ['||'],
    signature: CONNECTIVE,
    evaluate: (a, b) => (a === 1 || b === 1 ? 1 : a + b),
    graph: (g, a, b) => g.where(g.or(g.equal(a, 1), g.equal(b, 1)), 1, g.add(a, b)),
  },
  not: { signature: takes(['condition'], 'boolean'), evaluate: (x) => 1 - x, graph: (g, x) => g.sub(1, x) },
  if: {
    signature: IF,
    evaluate: (condition, a, b) => (condition === 1 ? a : b),
    graph: (g, condition, a, b) => g.where(g.equal(condition, 1), a, b),
  },
  isnull: {
    signature: testOf(1),
    evaluate: (x) => Number(Number.isNaN(x)),
    graph: (g, x) => g.cast(g.isNaN(x), 'double'),
  },
  isnotnull: {
    signature: testOf(1),
    evaluate: (x) => Number(!Number.isNaN(x)),
    graph: (g, x) => g.cast(g.op('Not', [g.isNaN(x)]), 'double'),
  },
  coalesce: {
    signature: CHOICE,
    evaluate: (a, b) => (Number.isNaN(a) ? b : a),
    graph: (g, a, b) => g.where(g.isNaN(a), b, a),
  },
  least: {
    aliases: ['min'],
    signature: CHOICE,
    evaluate: (a, b) => (Number.isNaN(a) || b < a ? b : a),
    graph: (g, a, b) => g.where(g.or(g.isNaN(a), g.less(b, a)), b, a),
  },
  greatest: {
    aliases: ['max'],
    signature: CHOICE,
    evaluate: (a, b) => (Number.isNaN(a) || a < b ? b : a),
    graph: (g, a, b) => g.where(g.or(g.isNaN(a), g.less(a, b)), b, a),
  },
};

export const LOGIC: Definitions = Object.fromEntries(
  Object.entries(TABLE).map(([name, definition]) => [name, { ...definition, staysFinite: true }]),
);
