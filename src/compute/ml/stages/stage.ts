import type { z } from 'zod';
import type { Block, Blocks } from '../data/blocks.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { TrainingSet } from '../estimators/estimator.js';
import type { Compute } from '../wasm/compute.js';
import type { StageGraphBlock } from '../onnx/graph-blocks.js';
import type { Graph } from '../onnx/graph.js';

/** A stage fitted on the training rows. `transform` and `addToGraph` compute the same function, in memory and in ONNX. */
export interface FittedStage {
  transform(input: Blocks): Blocks;
  addToGraph(graph: Graph, input: readonly StageGraphBlock[]): StageGraphBlock[];
  /** The output for the training rows, like scikit-learn's fit_transform. It is set where it differs from `transform` or is already known. */
  trainingOutput?: Blocks;
  warnings?: Warning[];
}

export interface StageContext extends Pick<TrainingSet, 'target' | 'task' | 'weights' | 'splitRule'> {
  compute: Compute;
  seed: number;
  /** Throws if the fit was cancelled or ran out of time. A stage that takes long calls it between its steps. */
  checkIn(): void;
  /** False when the stage was given for chosen columns, and true when it is on the assembled vector. */
  assembled: boolean;
}

/** The form of a column between two stages. */
export type Form = 'strings' | 'tokens' | 'numbers';

/** Request validation, the catalog and the OpenAPI file are all read from these definitions. */
export interface StageDefinition<Params extends z.ZodObject = z.ZodObject> {
  /** Spark MLlib's name, where it has such a stage. */
  type: string;
  description: string;
  /** A strict object in which every parameter has a description. It refuses whatever cannot be exported. */
  params: Params;
  /**
   * What the stage is given. The pipeline converts what it has to this, or refuses the job:
   * - `strings`, `tokens`: blocks of that kind only.
   * - `columns`: dense and string blocks, as they are.
   * - `numbers`: dense and sparse blocks, with categories as codes and NaN in place.
   * - `vector`: dense and sparse blocks, with categories as indicators and no NaN.
   */
  takes: 'strings' | 'tokens' | 'columns' | 'numbers' | 'vector';
  gives: Form;
  /** Whether the stage needs lower-case text. The file's caller does that, so it happens before the column's first stage. */
  lowercases?(params: z.output<Params>): boolean;
  /** Why the stage cannot work on text that a later stage has had lower-cased, if it cannot. */
  lowercaseFault?(params: z.output<Params>): string | undefined;
  /** How the stage differs from Spark's, a sentence for each difference. */
  differences?: readonly string[];
  fit(input: Blocks, params: z.output<Params>, context: StageContext): FittedStage;
}

export function defineStage<Params extends z.ZodObject>(definition: StageDefinition<Params>): StageDefinition<Params> {
  return definition;
}

type OfKind<Item, Kind> = Extract<Item, { kind: Kind }>;

/** A fitted stage's work on one block. */
export interface BlockTransform<Kind extends Block['kind']> {
  transform(block: OfKind<Block, Kind>, rowCount: number): Block[];
  addToGraph(graph: Graph, block: OfKind<StageGraphBlock, Kind>): StageGraphBlock[];
}

/** Fits a stage that treats each block of one kind by itself, and lets the others through. */
export function fitEachBlock<Kind extends Block['kind']>(
  input: Blocks,
  kind: Kind,
  fit: (block: OfKind<Block, Kind>) => BlockTransform<Kind>,
): FittedStage {
  const fitted = input.blocks.map((block) => (block.kind === kind ? fit(block as OfKind<Block, Kind>) : undefined));
  return {
    transform: ({ rowCount, blocks }) => ({
      rowCount,
      blocks: blocks.flatMap((block, at) => fitted[at]?.transform(block as OfKind<Block, Kind>, rowCount) ?? block),
    }),
    addToGraph: (graph, blocks) =>
      blocks.flatMap((block, at) => fitted[at]?.addToGraph(graph, block as OfKind<StageGraphBlock, Kind>) ?? block),
  };
}

/** Fits each stage on the training output of the one before, and joins them into one. */
export function inSequence(input: Blocks, fits: readonly ((input: Blocks) => FittedStage)[]): Required<FittedStage> {
  let trainingOutput = input;
  const stages = fits.map((fit) => {
    const stage = fit(trainingOutput);
    trainingOutput = stage.trainingOutput ?? stage.transform(trainingOutput);
    return stage;
  });
  return {
    trainingOutput,
    warnings: stages.flatMap(({ warnings }) => warnings ?? []),
    transform: (blocks) => stages.reduce((current, stage) => stage.transform(current), blocks),
    addToGraph: (graph, blocks) => stages.reduce((current, stage) => stage.addToGraph(graph, current), [...blocks]),
  };
}

/** Gives each stage the same input, and joins their outputs. */
export function sideBySide(input: Blocks, stages: readonly FittedStage[]): FittedStage {
  const joined = ({ rowCount }: Blocks, outputOf: (stage: FittedStage) => Blocks): Blocks => ({
    rowCount,
    blocks: stages.flatMap((stage) => outputOf(stage).blocks),
  });
  return {
    trainingOutput: joined(input, (stage) => stage.trainingOutput ?? stage.transform(input)),
    warnings: stages.flatMap(({ warnings }) => warnings ?? []),
    transform: (blocks) => joined(blocks, (stage) => stage.transform(blocks)),
    addToGraph: (graph, blocks) => stages.flatMap((stage) => stage.addToGraph(graph, blocks)),
  };
}
