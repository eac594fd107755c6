import type { Graph, ElementType, Tensor } from '../onnx/graph.js';
import { factorAt, FILE_LEVEL, type Intervals } from '../onnx/intervals.js';
import { SharingGraph } from '../onnx/sharing-graph.js';
import type { Label } from '../data/task.js';
import { declareInputs } from './inputs.js';
import type { Predictor } from './predictor.js';
import { taskOf } from '../onnx/contract.js';

function labelTable(graph: Graph, classes: readonly Label[]): { table: Tensor; type: ElementType } {
  if (typeof classes[0] === 'string') return { table: graph.constant(classes.map(String)), type: 'string' };
  const numbers = classes.map(Number);
  if (typeof classes[0] === 'boolean') return { table: graph.cast(graph.int64s(numbers), 'bool'), type: 'bool' };
  return numbers.every(Number.isSafeInteger)
    ? { table: graph.int64s(numbers), type: 'int64' }
    : { table: graph.doubles(numbers), type: 'double' };
}

/** Adds the predicted class index, as int64 `[N]`. */
function chosenClass(graph: Graph, probabilities: Tensor, classCount: number, threshold: number): Tensor {
  const second = graph.op('Gather', [probabilities, graph.int64s([1], [])], { axis: 1 });
  if (classCount <= 2) return graph.cast(graph.op('Greater', [second, graph.scalar(threshold)]), 'int64');
  // An overflow makes all of a row's probabilities NaN, and ONNX does not say which of them ArgMax picks.
  const likeliest = graph.op('ArgMax', [probabilities], { axis: 1, keepdims: 0 });
  return graph.op('Where', [graph.op('IsNaN', [second]), graph.int64s([0], []), likeliest]);
}

/** Adds the outputs `lower` and `upper` as `boundsOf` computes them, and `spread` for other levels. */
function addIntervals(graph: Graph, intervals: Intervals, prediction: Tensor, spread: Tensor): void {
  const halfWidth = graph.op('Mul', [spread, graph.scalar(factorAt(intervals, FILE_LEVEL) ?? NaN)]);
  const lower = graph.op('Sub', [prediction, halfWidth]);
  const floored = (): Tensor => graph.opKeepingNaN('Max', [lower, graph.op('Min', [prediction, graph.scalar(0)])]);
  graph.output('lower', intervals.isNonNegative ? floored() : lower, 'double');
  graph.output('upper', graph.op('Add', [prediction, halfWidth]), 'double');
  graph.output('spread', spread, 'double');
}

/** The whole pipeline as one ONNX file, from raw columns to labels. */
export function exportPipeline(predictor: Predictor): Uint8Array {
  const { contract, threshold, spread } = predictor;
  const graph = new SharingGraph();
  const inputs = declareInputs(graph, contract.signature);
  const outputs = predictor.addToGraph(graph, inputs);
  const task = taskOf(contract);
  if (task.kind === 'classification') {
    const { classes } = task;
    const { table, type } = labelTable(graph, classes);
    const chosen = chosenClass(graph, outputs, classes.length, threshold);
    graph.output('prediction', graph.op('Gather', [table, chosen]), type);
    graph.output('probabilities', outputs, 'double', classes.length);
  } else {
    const flat = (column: Tensor): Tensor => graph.op('Reshape', [column, graph.int64s([-1])]);
    graph.output('prediction', flat(outputs), 'double');
    if (spread && contract.intervals)
      addIntervals(graph, contract.intervals, flat(outputs), flat(spread.addToGraph(graph, inputs, outputs)));
  }
  return graph.encode(Object.fromEntries(Object.entries(contract).map(([key, value]) => [key, JSON.stringify(value)])));
}
