// Class probabilities `[rows, classes]` from scores `[rows, outputs]`. One output is the log odds of the second of two classes.
import type { Graph, Tensor } from '../../onnx/graph.js';

/** May overwrite `scores`. */
export function probabilitiesOf(scores: Float64Array, outputs: number): Float64Array {
  return outputs === 1 ? sigmoidPairs(scores) : softmaxRows(scores, outputs);
}

export function addProbabilities(graph: Graph, scores: Tensor, outputs: number): Tensor {
  const byClass = outputs === 1 ? graph.op('Mul', [scores, graph.doubles([-0.5, 0.5])]) : scores;
  return graph.op('Softmax', [byClass], { axis: 1 });
}

function sigmoidPairs(scores: Float64Array): Float64Array {
  const probabilities = new Float64Array(scores.length * 2);
  for (let row = 0; row < scores.length; row++) {
    const odds = Math.exp(-Math.abs(scores[row]));
    const likelier = scores[row] > 0 ? 1 : 0;
    probabilities[2 * row + likelier] = 1 / (1 + odds);
    probabilities[2 * row + 1 - likelier] = odds / (1 + odds);
  }
  return probabilities;
}

function softmaxRows(scores: Float64Array, classCount: number): Float64Array {
  for (let start = 0, end = classCount; start < scores.length; start = end, end += classCount) {
    let highest = -Infinity;
    let total = 0;
    for (let at = start; at < end; at++) highest = Math.max(highest, scores[at]);
    for (let at = start; at < end; at++) total += scores[at] = Math.exp(scores[at] - highest);
    for (let at = start; at < end; at++) scores[at] /= total;
  }
  return scores;
}
