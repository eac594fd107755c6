import { InferenceSession, Tensor } from 'onnxruntime-node';
import { featuresOf } from '../../src/compute/ml/data/blocks.js';
import { Graph } from '../../src/compute/ml/onnx/graph.js';
import { densifyInGraph } from '../../src/compute/ml/onnx/sparse-blocks.js';
import { feedBlock, taskWith } from './estimators.js';
import { columnOf } from './frames.js';

/** A string block from rows of strings, in which null is missing. */
export function stringRows(rows) {
  const columns = rows[0].map((_, j) =>
    columnOf(
      `t${j}`,
      rows.map((row) => row[j]),
      'text',
    ),
  );
  const feature = (j) => ({ name: `t${j}`, source: `t${j}` });
  return { kind: 'strings', width: columns.length, feature, column: (j) => columns[j] };
}

export const blocksOf = (rowCount, ...blocks) => ({ rowCount, blocks });

export const namesOf = ({ blocks }) => blocks.flatMap(featuresOf).map(({ name }) => name);

/** Fits `[definition, params]` pairs one after another, and returns them as one stage. */
export function fitStages(input, steps, context = {}) {
  let trainingOutput = input;
  const fullContext = {
    seed: 1,
    assembled: false,
    checkIn: () => undefined,
    task: taskWith(0),
    target: new Float64Array(input.rowCount),
    ...context,
  };
  const stages = steps.map(([definition, params = {}]) => {
    const stage = definition.fit(trainingOutput, definition.params.parse(params), fullContext);
    trainingOutput = stage.trainingOutput ?? stage.transform(trainingOutput);
    return stage;
  });
  return {
    trainingOutput,
    transform: (blocks) => stages.reduce((current, stage) => stage.transform(current), blocks),
    addToGraph: (graph, blocks) => stages.reduce((current, stage) => stage.addToGraph(graph, current), blocks),
  };
}

function feedStrings(graph, feeds, name, block, rowCount) {
  const columns = featuresOf(block).map((_, j) => block.column(j));
  const cells = Array.from({ length: rowCount }, (_, row) =>
    columns.map(({ codes, dictionary }) => dictionary[codes[row]]),
  );
  feeds[name] = new Tensor('string', cells.flat(), [rowCount, block.width]);
  return { kind: 'strings', width: block.width, values: graph.input(name, 'string', block.width) };
}

/** What a stage that gives numbers answers in ONNX Runtime, as rows of plain numbers like `cellsOf`. */
export async function transformWithOnnx(stage, { rowCount, blocks }) {
  const graph = new Graph();
  const feeds = {};
  const inputs = blocks.map((block, at) =>
    (block.kind === 'strings' ? feedStrings : feedBlock)(graph, feeds, `block${at}`, block, rowCount),
  );
  const outputs = stage.addToGraph(graph, inputs);
  const width = outputs.reduce((sum, block) => sum + block.width, 0);
  graph.output(
    'cells',
    graph.concat(outputs.map((block) => (block.kind === 'dense' ? block : densifyInGraph(graph, block)).values)),
    'double',
    width,
  );
  const session = await InferenceSession.create(graph.encode(), { logSeverityLevel: 3 });
  const { cells } = await session.run(feeds).finally(() => session.release());
  return Array.from({ length: rowCount }, (_, row) => [...cells.data.subarray(row * width, (row + 1) * width)]);
}
