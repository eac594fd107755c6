// These functions turn margins `[rows, outputs]` into class probabilities `[rows, classes]`. A single output is the log
// odds of the positive class.
import type { Graph, Tensor } from '../../onnx/graph.js';

/** Applies the sigmoid or the softmax. It may overwrite `margins`. */
export function probabilitiesOf(margins: Float64Array, outputs: number): Float64Array {
  return outputs === 1 ? sigmoidPairs(margins) : softmaxRows(margins, outputs);
}

export function addProbabilities(graph: Graph, margins: Tensor, outputs: number): Tensor {
  const byClass = outputs === 1 ? graph.op('Mul', [margins, graph.doubles([-0.5, 0.5])]) : margins;
  return graph.op('Softmax', [byClass], { axis: 1 });
}

function sigmoidPairs(margins: Float64Array): Float64Array {
  const probabilities = new Float64Array(margins.length * 2);
  for (let row = 0; row < margins.length; row++) {
    const odds = Math.exp(-Math.abs(margins[row]));
    const likelier = margins[row] > 0 ? 1 : 0;
    probabilities[2 * row + likelier] = 1 / (1 + odds);
    probabilities[2 * row + 1 - likelier] = odds / (1 + odds);
  }
  return probabilities;
}

function softmaxRows(margins: Float64Array, classCount: number): Float64Array {
  for (let start = 0, end = classCount; start < margins.length; start = end, end += classCount) {
    let highest = -Infinity;
    let total = 0;
    for (let at = start; at < end; at++) highest = Math.max(highest, margins[at]);
    for (let at = start; at < end; at++) total += margins[at] = Math.exp(margins[at] - highest);
    for (let at = start; at < end; at++) margins[at] /= total;
  }
  return margins;
}
