import { isNumeric, type Block, type Blocks } from '../data/blocks.js';
import { holdsStrings, type ColumnSchema, type Frame } from '../data/frame.js';
import { denseBlock, type Feature, type Matrix } from '../data/matrix.js';
import type { EstimatorDefinition } from '../estimator.js';
import type { GraphBlock, StageGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph } from '../onnx/graph.js';
import { fitImputer } from '../stages/imputer.js';
import { fitOneHotEncoder } from '../stages/one-hot-encoder.js';
import type { FittedStage } from '../stages/stage.js';
import { fitStringIndexer } from '../stages/string-indexer.js';
import type { Signature } from './contract.js';

/** Rarer values than these share the intercept, which bounds the size of a linear model. */
const MAX_INDICATORS = 1000;

const ENCODERS: Record<EstimatorDefinition['encoding'], ((input: Blocks) => FittedStage)[]> = {
  codes: [fitStringIndexer],
  indicators: [fitStringIndexer, (input) => fitOneHotEncoder(input, { maxCategories: MAX_INDICATORS }), fitImputer],
};

function rawBlocks(frame: Frame, { numbers, strings }: Signature): Blocks {
  const featureOf = ({ name }: ColumnSchema): Feature => ({ name, source: name });
  const blocks: Block[] = [
    denseBlock(numbers.map(featureOf), (index) => frame.numbers(numbers[index].name)),
    {
      kind: 'strings',
      width: strings.length,
      feature: (index) => featureOf(strings[index]),
      column: (index) => frame.strings(strings[index].name),
    },
  ];
  return { rowCount: frame.rowCount, blocks: blocks.filter((block) => block.width > 0) };
}

const toMatrix = ({ rowCount, blocks }: Blocks): Matrix => ({ rowCount, blocks: blocks.filter(isNumeric) });

/** The fitted way from raw columns to the numbers that an estimator takes. */
export class Featurizer {
  private constructor(
    readonly signature: Signature,
    private readonly stages: readonly FittedStage[],
  ) {}

  /** Also returns the training rows' features, which fitting has computed anyway. */
  static fit(
    frame: Frame,
    columns: readonly ColumnSchema[],
    encoding: EstimatorDefinition['encoding'],
  ): { featurizer: Featurizer; features: Matrix } {
    const signature = {
      numbers: columns.filter(({ type }) => !holdsStrings(type)).map(({ name, type }) => ({ name, type })),
      strings: columns
        .filter(({ type }) => holdsStrings(type))
        .map(({ name, type }) => ({ name, type, lowercase: false })),
    };
    let blocks = rawBlocks(frame, signature);
    const stages = ENCODERS[encoding].map((fit) => {
      const stage = fit(blocks);
      blocks = stage.transform(blocks);
      return stage;
    });
    return { featurizer: new Featurizer(signature, stages), features: toMatrix(blocks) };
  }

  transform(frame: Frame): Matrix {
    return toMatrix(this.stages.reduce((blocks, stage) => stage.transform(blocks), rawBlocks(frame, this.signature)));
  }

  /** Declares the graph's inputs too. */
  addToGraph(graph: Graph): GraphBlock[] {
    const [numbers, strings] = [this.signature.numbers.length, this.signature.strings.length];
    const raw: StageGraphBlock[] = [];
    if (numbers > 0) raw.push({ kind: 'dense', width: numbers, values: graph.input('numbers', 'double', numbers) });
    if (strings > 0) raw.push({ kind: 'strings', width: strings, values: graph.input('strings', 'string', strings) });
    return this.stages.reduce((blocks, stage) => stage.addToGraph(graph, blocks), raw).filter(isNumeric);
  }
}
