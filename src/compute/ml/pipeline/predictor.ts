import type { Frame } from '../data/frame.js';
import type { Compute } from '../wasm/compute.js';
import type { Graph, Tensor } from '../onnx/graph.js';
import type { Contract } from '../onnx/contract.js';
import type { Explanation } from './explanation.js';
import type { InputColumns } from './inputs.js';

export const DEFAULT_THRESHOLD = 0.5;

/** What becomes a model: one fitted pipeline, or a blend of several. */
export interface Predictor {
  contract: Contract;
  /** Of two classes, the positive one is predicted when its probability is above this. */
  threshold: number;
  /** Row-major `[rows, classes]` probabilities, or `[rows]` values. */
  scores(frame: Frame, compute: Compute): Float64Array;
  /** The same in a graph: double `[N, classes]` or `[N, 1]`. */
  addToGraph(graph: Graph, inputs: InputColumns): Tensor;
  explain(): Explanation;
}

export interface Predictions {
  /** A value or class index for each row. */
  values: Float64Array;
  /** Row-major `[rows, classes]`, for classifiers. */
  probabilities?: Float64Array;
}

/** Of several equally likely classes the first wins, as in ONNX's ArgMax. `classCount` is 0 for regression. */
export function decide(scores: Float64Array, classCount: number, threshold: number): Predictions {
  if (classCount === 0) return { values: scores };
  const values = new Float64Array(scores.length / classCount);
  for (let row = 0, start = 0; row < values.length; row++, start += classCount) {
    let best = 0;
    if (classCount === 2) best = Number(scores[start + 1] > threshold);
    else for (let at = 1; at < classCount; at++) if (scores[start + at] > scores[start + best]) best = at;
    values[row] = best;
  }
  return { values, probabilities: scores };
}

/** For evaluation and for checking the export. What callers get comes from the ONNX file alone. */
export function predict(predictor: Predictor, frame: Frame, compute: Compute): Predictions {
  return decide(predictor.scores(frame, compute), predictor.contract.classes?.length ?? 0, predictor.threshold);
}
