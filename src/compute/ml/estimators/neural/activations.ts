import type { Graph, Tensor } from '../../onnx/graph.js';
import type { Activation } from './params.js';

interface ActivationFunction {
  /** A weight's initial variance is gain / fan-in, with the gain of the preceding activation (He initialization for relu). */
  gain: number;
  /** Adds the function to the exported graph, in doubles. */
  exported(graph: Graph, sums: Tensor): Tensor;
  /** Adds the function to a training graph, in floats. Its derivative is added only on request. */
  trained(graph: Graph, sums: Tensor): { values: Tensor; derivative(): Tensor };
}

export const floatIn = (graph: Graph, value: number): Tensor => graph.constant(Float32Array.of(value), []);

/** For an operator whose derivative is a function of its value. */
function builtIn(
  operator: string,
  gain: number,
  derivative: (graph: Graph, values: Tensor) => Tensor,
): ActivationFunction {
  return {
    gain,
    exported: (graph, sums) => graph.op(operator, [sums]),
    trained(graph, sums) {
      const values = graph.op(operator, [sums]);
      return { values, derivative: () => derivative(graph, values) };
    },
  };
}

export const FUNCTIONS: Record<Activation, ActivationFunction> = {
  sigmoid: builtIn('Sigmoid', 16, (graph, values) => graph.op('Sub', [values, graph.op('Mul', [values, values])])),
  tanh: builtIn('Tanh', 1, (graph, values) => graph.op('Sub', [floatIn(graph, 1), graph.op('Mul', [values, values])])),
  // The runtime vectorizes these two operators, but not Sign or a comparison.
  relu: builtIn('Relu', 2, (graph, values) =>
    graph.op('Clip', [graph.op('Mul', [values, floatIn(graph, 1e30)]), '', floatIn(graph, 1)]),
  ),
  silu: {
    gain: 2,
    // The runtime would fuse x × Sigmoid(x) into an operator that it lacks for doubles.
    exported: (graph, sums) =>
      graph.op('Div', [sums, graph.op('Add', [graph.op('Exp', [graph.op('Neg', [sums])]), graph.scalar(1)])]),
    trained(graph, sums) {
      const gates = graph.op('Sigmoid', [sums]);
      const values = graph.op('Mul', [sums, gates]);
      const derivative = (): Tensor =>
        graph.op('Add', [gates, graph.op('Sub', [values, graph.op('Mul', [values, gates])])]);
      return { values, derivative };
    },
  },
};
