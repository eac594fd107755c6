import type { Tensor } from '../../onnx/graph.js';
import type { GraphMath } from './graph-math.js';
import { coerce, type Operand, type Parameter, type Value, type ValueType } from './operands.js';

/** Adds a step that applies the named definition to checked values. */
export type Emit = (name: string, args: readonly Value[], type: ValueType) => Value;

export interface Signature {
  arity: readonly [least: number, most: number];
  /** Checks the types of a call, and emits the steps that compute it. */
  check(name: string, operands: readonly Operand[], emit: Emit): Value;
}

/**
 * A function or operator. A step has at most four arguments, each finite or NaN, and callers make an infinite result NaN.
 * `evaluate` and `graph` do the same operations in the same order wherever results must agree to the bit.
 */
export interface Definition {
  aliases?: readonly string[];
  signature: Signature;
  evaluate: (...args: number[]) => number;
  graph: (g: GraphMath, ...args: Tensor[]) => Tensor;
  /** Set when the result cannot be infinite, which lets the graph skip that check. */
  staysFinite?: boolean;
}

export type Definitions = Record<string, Definition>;

export function takes(parameters: readonly Parameter[], result: ValueType = 'number'): Signature {
  return {
    arity: [parameters.length, parameters.length],
    check: (name, operands, emit) =>
      emit(
        name,
        operands.map((operand, index) => coerce(operand, parameters[index], name)),
        result,
      ),
  };
}

export function unary(evaluate: (x: number) => number, graph: Definition['graph']): Definition {
  return { signature: takes(['number']), evaluate, graph };
}

export function binary(evaluate: (a: number, b: number) => number, graph: Definition['graph']): Definition {
  return { signature: takes(['number', 'number']), evaluate, graph };
}
