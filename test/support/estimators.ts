import { InferenceSession, Tensor } from 'onnxruntime-node';
import { denseBlock } from '../../src/compute/ml/data/matrix.js';
import { Compute } from '../../src/compute/ml/wasm/compute.js';
import { Graph } from '../../src/compute/ml/onnx/graph.js';
import { REGRESSION } from '../../src/compute/ml/data/task.js';

/** A Compute that is closed after the calling file's tests. */
export function useCompute(threads = 2) {
  const compute = new Compute(threads);
  afterAll(() => compute.close());
  return compute;
}

/** A classification whose classes are 0 .. classCount - 1, or a regression if `classCount` is 0. */
export const taskWith = (classCount) =>
  classCount > 0 ? { kind: 'classification', classes: Array.from({ length: classCount }, (_, at) => at) } : REGRESSION;

/** A TrainingSet as the pipeline would hand it to `fit`. `target` and `weights` may be plain arrays. */
export function trainingSet({ target, classCount = 0, weights, ...rest }) {
  const rows = {
    target: Float64Array.from(target),
    task: taskWith(classCount),
    weights: weights && Float64Array.from(weights),
  };
  return { ...rest, ...rows };
}

/** A dense block from rows. `categories` maps a column's index to its number of codes. */
export function denseRows(rows, categories = {}) {
  const features = rows[0].map((_, j) => ({ name: `x${j}`, source: `x${j}`, categories: categories[j] }));
  return denseBlock(features, (j) => Float64Array.from(rows, (row) => row[j]));
}

/** A sparse block holding the non-zero cells of `rows`. */
export function sparseRows(rows) {
  const entries = rows.map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  const rowStarts = new Int32Array(rows.length + 1);
  entries.forEach((row, r) => (rowStarts[r + 1] = rowStarts[r] + row.length));
  return {
    kind: 'sparse',
    width: rows[0].length,
    feature: (j) => ({ name: `s${j}`, source: 's' }),
    rowStarts,
    indices: Int32Array.from(entries.flat(), ([index]) => index),
    values: Float64Array.from(entries.flat(), ([, value]) => value),
  };
}

export function feedBlock(graph, feeds, name, block, rowCount) {
  const feed = (suffix, type, data, width) => {
    feeds[name + suffix] = new Tensor(type === 'double' ? 'float64' : type, data, [rowCount, width]);
    return graph.input(name + suffix, type, width);
  };
  const { kind, width } = block;
  if (kind === 'dense') {
    const cells = new Float64Array(rowCount * width);
    for (let j = 0; j < width; j++) block.column(j).forEach((value, row) => (cells[row * width + j] = value));
    return { kind, width, values: feed('values', 'double', cells, width) };
  }
  const { rowStarts } = block;
  let length = 1;
  for (let row = 0; row < rowCount; row++) length = Math.max(length, rowStarts[row + 1] - rowStarts[row]);
  const indices = new BigInt64Array(rowCount * length);
  const values = new Float64Array(rowCount * length);
  for (let row = 0; row < rowCount; row++) {
    for (let entry = rowStarts[row], cell = row * length; entry < rowStarts[row + 1]; entry++, cell++) {
      indices[cell] = BigInt(block.indices[entry]);
      values[cell] = block.values[entry];
    }
  }
  return {
    kind,
    width,
    indices: feed('indices', 'int64', indices, length),
    values: feed('values', 'double', values, length),
  };
}

/** What a fitted estimator's graph answers in ONNX Runtime, laid out like its `predict`. */
export async function predictWithOnnx(fitted, matrix, outputWidth) {
  const graph = new Graph();
  const feeds = {};
  const blocks = matrix.blocks.map((block, index) => feedBlock(graph, feeds, `block${index}`, block, matrix.rowCount));
  if (matrix.offset) feeds.offset = new Tensor('float64', matrix.offset, [matrix.rowCount, 1]);
  const offset = matrix.offset && graph.input('offset', 'double', 1);
  graph.output('scores', fitted.addToGraph(graph, blocks, offset), 'double', outputWidth);
  const session = await InferenceSession.create(graph.encode(), { logSeverityLevel: 3 });
  try {
    return (await session.run(feeds)).scores.data;
  } finally {
    await session.release();
  }
}
