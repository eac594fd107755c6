import type { Frame } from '../data/frame.js';
import type { Compute } from '../wasm/compute.js';
import type { Graph, Tensor } from '../onnx/graph.js';
import { taskOf, type Contract } from '../onnx/contract.js';
import type { Explanation } from './explanation.js';
import type { InputColumns } from './inputs.js';
import type { Task } from '../data/task.js';

export const DEFAULT_THRESHOLD = 0.5;

/** The typical size of each row's error, given its prediction. In a graph, both are double `[N, 1]`. */
export interface Spread {
  predict(frame: Frame, predictions: Float64Array, compute: Compute): Float64Array;
  addToGraph(graph: Graph, inputs: InputColumns, predictions: Tensor): Tensor;
}

/** A fitted pipeline or a blend of several, ready to be evaluated and exported. */
export interface Predictor {
  contract: Contract;
  /** The decision threshold: with two classes, the positive one is predicted when its probability is above this. */
  threshold: number;
  /** Row-major `[rows, classes]` probabilities, or `[rows]` values. */
  predict(frame: Frame, compute: Compute): Float64Array;
  /** Adds the same computation to an ONNX graph: double `[N, classes]` or `[N, 1]`. */
  addToGraph(graph: Graph, inputs: InputColumns): Tensor;
  explain(): Explanation;
  /** It is set together with the contract's `intervals`. */
  spread?: Spread;
}

export interface Predictions {
  /** A value or class index for each row. */
  values: Float64Array;
  /** Row-major `[rows, classes]`, for classifiers. */
  probabilities?: Float64Array;
}

/** Turns what `Predictor.predict` gives into predictions. A tie goes to the first class, as in ONNX's ArgMax. */
export function decide(outputs: Float64Array, task: Task, threshold: number): Predictions {
  if (task.kind === 'regression') return { values: outputs };
  const classCount = task.classes.length;
  const values = new Float64Array(outputs.length / classCount);
  for (let row = 0, start = 0; row < values.length; row++, start += classCount) {
    let best = 0;
    if (classCount === 2) best = Number(outputs[start + 1] > threshold);
    else for (let at = 1; at < classCount; at++) if (outputs[start + at] > outputs[start + best]) best = at;
    values[row] = best;
  }
  return { values, probabilities: outputs };
}

/** Predicts in this process, for evaluation and the export check. Served predictions come from the ONNX file alone. */
export function predict(predictor: Predictor, frame: Frame, compute: Compute): Predictions {
  return decide(predictor.predict(frame, compute), taskOf(predictor.contract), predictor.threshold);
}
