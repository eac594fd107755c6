import { z } from 'zod';
import { featuresOf, type Block, type Blocks } from '../../data/blocks.js';
import { denseBlock, type DenseBlock, type Feature } from '../../data/matrix.js';
import type { DenseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph } from '../../onnx/graph.js';
import { denseColumns, keepingColumns, pickColumns, pickGraphColumns, plainColumns } from '../column-picks.js';
import { defineStage, fitEachBlock, inSequence, sideBySide, type FittedStage, type StageContext } from '../stage.js';
import { crossFittingSplits, outcomesOf, outcomeSuffixes } from '../supervised/outcomes.js';
import { categoryCells } from '../supervised/residuals.js';
import { fitCodesForStage } from './category-codes.js';
import { findPairs, fitPairStatistics, type Pair } from './category-pairs.js';
import { fitStatistics, lookUp, statisticNames, type Encoder, type Statistic } from './category-statistics.js';
import { handleInvalid } from './string-indexer.js';

export const MAX_PAIRS = 100;

const schema = z
  .strictObject({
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
    counts: z
      .boolean()
      .default(false)
      .describe('Adds ln(1 + rows) of each category and pair, which is 0 for an unseen one.'),
    pairs: z
      .int()
      .min(0)
      .max(MAX_PAIRS)
      .default(0)
      .describe(
        'Also encodes up to this many pairs of columns: those that best explain what the columns miss one by one.',
      ),
    singles: z.boolean().default(true).describe('Whether each column is encoded by itself. If not, only pairs are.'),
    handleInvalid,
  })
  .refine(({ singles, pairs }) => singles || pairs > 0, {
    path: ['singles'],
    error: 'Without singles, pairs must be at least 1.',
  });
type Params = z.output<typeof schema>;

/** One output: a statistic of each category of one column. */
interface Encoding extends Statistic {
  column: number;
  feature: Feature;
}

function fitEncodings(block: DenseBlock, encoder: Encoder, context: StageContext): Encoding[] {
  return featuresOf(block).flatMap(({ name, source, categories }, column) => {
    if (categories === undefined) return [];
    const names = statisticNames(name, outcomeSuffixes(context), encoder.counts);
    return fitStatistics(categoryCells(block.column(column), categories), encoder).map((statistic, at) => ({
      ...statistic,
      column,
      feature: { name: names[at], source },
    }));
  });
}

function lookUpInGraph(graph: Graph, { values }: DenseGraphBlock, encodings: readonly Encoding[]): DenseGraphBlock {
  let length = 0;
  const starts = encodings.map(({ table }) => (length += table.length) - table.length);
  const joined = new Float64Array(length);
  encodings.forEach(({ table }, at) => joined.set(table, starts[at]));
  const codes = graph.columns(
    values,
    encodings.map(({ column }) => column),
  );
  const known = graph.op('Where', [
    graph.op('IsNaN', [codes]),
    graph.doubles(encodings.map(({ table }) => table.length - 1)),
    codes,
  ]);
  const indices = graph.cast(graph.op('Add', [known, graph.doubles(starts)]), 'int64');
  return { kind: 'dense', width: encodings.length, values: graph.op('Gather', [graph.constant(joined), indices]) };
}

function fitSingles(input: Blocks, encoder: Encoder, context: StageContext): FittedStage {
  const trainingBlocks = new Map<Block, Block[]>();
  const stage = fitEachBlock(input, 'dense', (training) => {
    const plain = plainColumns(training);
    const encodings = fitEncodings(training, encoder, context);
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
        outputOf(block, ({ column, table }) => lookUp(table, categoryCells(block.column(column), table.length - 1))),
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

/** The pairs alone. Columns that are in none are dropped before they are coded, which would cost each prediction time. */
function fitOnlyPairs(input: Blocks, pairs: readonly Pair[], encoder: Encoder, context: StageContext): FittedStage {
  const used = [...new Set(pairs.flat())].sort((a, b) => a - b);
  const renumbered = pairs.map(([first, second]): Pair => [used.indexOf(first), used.indexOf(second)]);
  return inSequence(input, [
    (blocks) => keepingColumns(blocks, used),
    (blocks) => fitCodesForStage(blocks, context),
    (blocks) => fitPairStatistics(blocks, renumbered, encoder, context),
  ]);
}

function fitEncoder(input: Blocks, params: Params, context: StageContext): FittedStage {
  const { smoothing, folds, counts, singles } = params;
  const splits = crossFittingSplits(context, folds);
  const encoder = { outcomes: outcomesOf(context), weights: context.weights, splits, smoothing, counts };
  const codes = fitCodesForStage(input, context);
  const coded = codes.trainingOutput ?? codes.transform(input);
  const pairs = params.pairs > 0 ? findPairs(coded, params.pairs, context) : [];
  if (singles) {
    const parts = [fitSingles(coded, encoder, context)];
    if (pairs.length > 0) parts.push(fitPairStatistics(coded, pairs, encoder, context));
    return inSequence(input, [() => codes, () => sideBySide(coded, parts)]);
  }
  const plain = featuresOf(denseColumns(coded)).flatMap(({ categories }, at) => (categories === undefined ? at : []));
  const others = keepingColumns(input, plain, { keepsSparse: true });
  return sideBySide(input, pairs.length > 0 ? [others, fitOnlyPairs(input, pairs, encoder, context)] : [others]);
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
    '`counts`, `pairs` and `singles` are additions.',
    'A missing or unseen value gets the overall mean.',
  ],
  fit: fitEncoder,
});
