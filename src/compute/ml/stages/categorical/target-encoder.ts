import { z } from 'zod';
import { featuresOf, type Block, type Blocks } from '../../data/blocks.js';
import { denseBlock, type DenseBlock, type Feature } from '../../data/matrix.js';
import type { DenseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph } from '../../onnx/graph.js';
import { stratified } from '../../splits/split.js';
import { innerSplits } from '../../splits/splitter.js';
import { fitCodesForStage } from './category-codes.js';
import { pickColumns, pickGraphColumns, plainColumns } from '../column-picks.js';
import { defineStage, fitEachBlock, inSequence, type FittedStage, type StageContext } from '../stage.js';
import { handleInvalid } from './string-indexer.js';
import { isBinary } from '../../data/task.js';

const schema = z.strictObject({
  smoothing: z
    .number()
    .min(0)
    .max(1e9)
    .default(0)
    .describe('Each category is pulled to the overall mean as if it had this many more rows.'),
  folds: z
    .int()
    .min(2)
    .max(20)
    .default(5)
    .describe('Each training row is encoded from the other folds, so its own target never reaches it.'),
  handleInvalid,
});
type Params = z.output<typeof schema>;

/** One output: the mean target, or the share of one class, for each category of one column. */
interface Encoding {
  column: number;
  feature: Feature;
  /** The mean for each category code. The last entry, the overall mean, is for missing and unseen values. */
  means: Float64Array;
  crossFitted: Float64Array;
}

function smoothedMeans(
  codes: Float64Array,
  categories: number,
  outcomes: Float64Array,
  rows: Iterable<number>,
  smoothing: number,
  weights?: Float64Array,
): Float64Array {
  const sums = new Float64Array(categories);
  const counts = new Float64Array(categories);
  let [sum, count] = [0, 0];
  for (const row of rows) {
    const weight = weights ? weights[row] : 1;
    sum += weight * outcomes[row];
    count += weight;
    if (Number.isNaN(codes[row])) continue;
    sums[codes[row]] += weight * outcomes[row];
    counts[codes[row]] += weight;
  }
  const overall = count > 0 ? sum / count : 0;
  return new Float64Array(categories + 1).map((_, code) =>
    counts[code] > 0 ? (sums[code] + smoothing * overall) / (counts[code] + smoothing) : overall,
  );
}

const meanOf = (means: Float64Array, code: number): number => means[Number.isNaN(code) ? means.length - 1 : code];

/** The encoded outcomes are the target itself, or an indicator for each class. Two classes need only the positive one's. */
function outcomesOf({ target, task }: StageContext): { suffix: string; values: Float64Array }[] {
  if (task.kind === 'regression' || isBinary(task)) return [{ suffix: '', values: target }];
  return task.classes.map((_, index) => ({
    suffix: `[${index}]`,
    values: target.map((label) => Number(label === index)),
  }));
}

function fitEncodings(block: DenseBlock, { smoothing, folds }: Params, context: StageContext): Encoding[] {
  const { target, task, weights, splitRule, seed } = context;
  const rows = stratified(target.length, task.kind === 'classification' ? target : undefined);
  const splits = innerSplits(rows, splitRule, { folds }, seed);
  const outcomes = outcomesOf(context);
  return featuresOf(block).flatMap(({ name, source, categories }, column) => {
    if (categories === undefined) return [];
    const codes = block.column(column);
    return outcomes.map(({ suffix, values }) => {
      const meansOver = (rows: Iterable<number>): Float64Array =>
        smoothedMeans(codes, categories, values, rows, smoothing, weights);
      const overall = meansOver(codes.keys());
      // In time order no fold holds out the first period, whose rows get the mean of all categories.
      const crossFitted = new Float64Array(codes.length).fill(meanOf(overall, NaN));
      for (const { fit, held } of splits) {
        const means = meansOver(fit);
        for (const row of held) crossFitted[row] = meanOf(means, codes[row]);
      }
      return {
        column,
        feature: { name: `meanTarget(${name})${suffix}`, source },
        means: overall,
        crossFitted,
      };
    });
  });
}

function lookUpInGraph(graph: Graph, { values }: DenseGraphBlock, encodings: readonly Encoding[]): DenseGraphBlock {
  let length = 0;
  const starts = encodings.map(({ means }) => (length += means.length) - means.length);
  const table = new Float64Array(length);
  encodings.forEach(({ means }, at) => table.set(means, starts[at]));
  const codes = graph.columns(
    values,
    encodings.map(({ column }) => column),
  );
  const known = graph.op('Where', [
    graph.op('IsNaN', [codes]),
    graph.doubles(encodings.map(({ means }) => means.length - 1)),
    codes,
  ]);
  const indices = graph.cast(graph.op('Add', [known, graph.doubles(starts)]), 'int64');
  return { kind: 'dense', width: encodings.length, values: graph.op('Gather', [graph.constant(table), indices]) };
}

function fitMeans(input: Blocks, params: Params, context: StageContext): FittedStage {
  const trainingBlocks = new Map<Block, Block[]>();
  const stage = fitEachBlock(input, 'dense', (training) => {
    const plain = plainColumns(training);
    const encodings = plain.length < training.width ? fitEncodings(training, params, context) : [];
    const features = encodings.map(({ feature }) => feature);
    const outputOf = (block: DenseBlock, encode: (encoding: Encoding) => Float64Array): Block[] => [
      ...pickColumns(block, plain),
      ...(encodings.length > 0 ? [denseBlock(features, (at) => encode(encodings[at]))] : []),
    ];
    trainingBlocks.set(
      training,
      outputOf(training, ({ crossFitted }) => crossFitted),
    );
    return {
      transform: (block) =>
        outputOf(block, ({ column, means }) => block.column(column).map((code) => meanOf(means, code))),
      addToGraph: (graph, block) => [
        ...pickGraphColumns(graph, block, plain),
        ...(encodings.length > 0 ? [lookUpInGraph(graph, block, encodings)] : []),
      ],
    };
  });
  return {
    ...stage,
    trainingOutput: { ...input, blocks: input.blocks.flatMap((block) => trainingBlocks.get(block) ?? block) },
  };
}

export const targetEncoder = defineStage({
  type: 'TargetEncoder',
  description:
    'Replaces each category by its mean target, or by its share of each class. On chosen columns it takes numbers too.',
  params: schema,
  takes: 'columns',
  gives: 'numbers',
  differences: [
    'Training rows are cross-fitted, so `folds` is an addition.',
    'There is no `targetType`: the task decides, and more than two classes give a column each.',
    'A missing or unseen value gets the overall mean.',
  ],
  fit: (input, params, context) =>
    inSequence(input, [(blocks) => fitCodesForStage(blocks, context), (codes) => fitMeans(codes, params, context)]),
});
