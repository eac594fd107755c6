// One-vs-rest probabilities `[rows, classes]` are the sigmoids of each class's log odds, normalized to sum to 1.
import type { Graph, Tensor } from '../../../onnx/graph.js';

/** This floor keeps every sigmoid above 0, so that their sum can be divided by. */
const LOWEST_LOG_ODDS = -600;

/** Overwrites `logOdds`. */
export function normalizedSigmoids(logOdds: Float64Array, classCount: number): Float64Array {
  for (let start = 0, end = classCount; start < logOdds.length; start = end, end += classCount) {
    let total = 0;
    for (let at = start; at < end; at++)
      total += logOdds[at] = 1 / (1 + Math.exp(-Math.max(logOdds[at], LOWEST_LOG_ODDS)));
    for (let at = start; at < end; at++) logOdds[at] /= total;
  }
  return logOdds;
}

export function addNormalizedSigmoids(graph: Graph, logOdds: Tensor): Tensor {
  const against = graph.op('Exp', [
    graph.op('Neg', [graph.opKeepingNaN('Max', [logOdds, graph.scalar(LOWEST_LOG_ODDS)])]),
  ]);
  const sigmoids = graph.op('Reciprocal', [graph.op('Add', [against, graph.scalar(1)])]);
  return graph.op('Div', [sigmoids, graph.op('ReduceSum', [sigmoids, graph.int64s([1])], { keepdims: 1 })]);
}
