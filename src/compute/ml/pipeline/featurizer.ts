import { estimatorNamed, stageNamed } from '../catalog.js';
import { isNumeric, type Blocks } from '../data/blocks.js';
import type { Frame } from '../data/frame.js';
import type { Matrix } from '../data/matrix.js';
import type { Warning } from '../../../shared/codes/codes.js';
import type { GraphBlock } from '../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../onnx/graph.js';
import { deriveSeed } from '../data/random.js';
import { CONVERSIONS, type StageFit } from './conversions.js';
import { standardizing } from '../stages/numeric/scalers.js';
import { fitDenseScaling } from '../stages/numeric/scaling.js';
import { inSequence, type FittedStage, type StageContext } from '../stages/stage.js';
import type { Signature } from '../onnx/contract.js';
import { PipelineInputs, type InputColumns } from './inputs.js';
import type { Component, PipelineSpec } from './pipeline-spec.js';

function fitsOf(stages: readonly Component[], context: StageContext): StageFit[] {
  return stages.flatMap(({ type, params }, position) => {
    const definition = stageNamed(type);
    const seed = deriveSeed(context.seed, position);
    return [
      ...CONVERSIONS[definition.takes],
      (input) => definition.fit(input, definition.params.parse(params), { ...context, seed }),
    ];
  });
}

function fitsForEstimator({ estimator, hasOwnStages }: PipelineSpec): readonly StageFit[] {
  const { encoding, needsScaling } = estimatorNamed(estimator.type);
  if (encoding === 'codes') return CONVERSIONS.numbers;
  const scale: StageFit = (input) => fitDenseScaling(input, standardizing({ withMean: true, withStd: true }));
  return needsScaling && !hasOwnStages ? [...CONVERSIONS.vector, scale] : CONVERSIONS.vector;
}

const assemble = (groups: readonly Blocks[], rowCount: number): Blocks => ({
  rowCount,
  blocks: groups.flatMap(({ blocks }) => blocks),
});

const toMatrix = ({ rowCount, blocks }: Blocks, offset?: Float64Array): Matrix => ({
  rowCount,
  blocks: blocks.filter(isNumeric),
  offset,
});

/** A pipeline's fitted stages, which turn raw columns into the estimator's feature matrix. */
export class Featurizer {
  private constructor(
    private readonly inputs: PipelineInputs,
    private readonly groups: readonly FittedStage[],
    private readonly assembled: FittedStage,
  ) {}

  /** Also returns the training rows' features. Under target encoding they are not what `transform` gives for those rows. */
  static fit(
    frame: Frame,
    spec: PipelineSpec,
    context: Omit<StageContext, 'assembled'>,
  ): { featurizer: Featurizer; features: Matrix } {
    const inputs = new PipelineInputs(spec, frame.schema);
    const raw = inputs.read(frame);
    const groups = spec.groups.map(({ stages }, at) =>
      inSequence(raw.groups[at], fitsOf(stages, { ...context, assembled: false })),
    );
    const assembled = inSequence(
      assemble(
        groups.map(({ trainingOutput }) => trainingOutput),
        frame.rowCount,
      ),
      [...fitsOf(spec.stages, { ...context, assembled: true }), ...fitsForEstimator(spec)],
    );
    return {
      featurizer: new Featurizer(inputs, groups, assembled),
      features: toMatrix(assembled.trainingOutput, raw.offset),
    };
  }

  get signature(): Signature {
    return this.inputs.signature;
  }

  /** The columns that features come from. */
  get sources(): string[] {
    return this.inputs.sources;
  }

  get warnings(): Warning[] {
    return [...this.groups, this.assembled].flatMap(({ warnings }) => warnings ?? []);
  }

  transform(frame: Frame): Matrix {
    const { groups, offset } = this.inputs.read(frame);
    const transformed = groups.map((blocks, at) => this.groups[at].transform(blocks));
    return toMatrix(this.assembled.transform(assemble(transformed, frame.rowCount)), offset);
  }

  addToGraph(graph: Graph, columns: InputColumns): { features: GraphBlock[]; offset?: Tensor } {
    const { groups, offset } = this.inputs.addToGraph(graph, columns);
    const transformed = groups.flatMap((blocks, at) => this.groups[at].addToGraph(graph, blocks));
    return { features: this.assembled.addToGraph(graph, transformed).filter(isNumeric), offset };
  }
}
