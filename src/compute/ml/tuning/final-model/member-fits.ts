import type { FitContext } from '../../estimators/estimator.js';
import { blendOf, withTemperature } from '../../pipeline/blend.js';
import type { Examples } from '../../pipeline/examples.js';
import type { PipelineSpec } from '../../pipeline/pipeline-spec.js';
import { fitEstimator, fitPipeline, pipelineOf, type FittedPipeline } from '../../pipeline/pipeline.js';
import type { Predictor } from '../../pipeline/predictor.js';
import type { Experiment } from '../../spec/experiment.js';
import { fitFold, isFoldModelCached, sharedFeatures, type Fold } from '../fold-fit.js';
import type { Member, ModelChoice } from '../model-choice.js';
import { foldsOf, thinned } from '../partition.js';
import { TrialCache } from '../trial-cache.js';
import { pipelineSpecOf } from '../trials.js';

export interface FittedChoice {
  pipeline: Predictor;
  /** Every fit of every member, those of the heaviest first. */
  models: { spec: PipelineSpec; model: FittedPipeline }[];
  /** The rows that the heaviest member has seen. Several fold models have seen all between them. */
  fittedRows: number;
}

/**
 * Fits the members of a model on one set of rows. A fold model that the search left in `cache` is taken from there, and
 * is the same as a new fit would give. No member is fitted twice when the choice is tightened.
 */
export class MemberFits {
  private readonly models = new Map<string, FittedPipeline>();

  constructor(
    readonly rows: Examples,
    private readonly experiment: Experiment,
    private readonly cache = new TrialCache(),
  ) {}

  /** Counts the fits that the member still needs. */
  missingFits(member: Member): number {
    const spec = pipelineSpecOf(this.experiment, member.trial);
    return this.foldsFor(member).filter(
      (fold) => !this.models.has(keyOf(member, fold)) && !(fold && isFoldModelCached(fold.key, spec, this.cache)),
    ).length;
  }

  fit(choice: ModelChoice, context: FitContext): FittedChoice {
    const fits = choice.members.flatMap((member) => {
      const spec = pipelineSpecOf(this.experiment, member.trial);
      return this.foldsFor(member).map((fold, _, { length }) => ({
        member,
        spec,
        fold,
        weight: member.weight / length,
      }));
    });
    let done = 0;
    const onProgress = (fraction: number): void => context.onProgress((done + fraction) / fits.length);
    const modelOf = ({ member, spec, fold }: (typeof fits)[number]): FittedPipeline => {
      const key = keyOf(member, fold);
      const model =
        this.models.get(key) ?? this.fitOne(member, spec, fold, { ...context, onProgress }, fits.length > 1);
      this.models.set(key, model);
      return model;
    };
    // The search's cache is emptied as soon as the fold models are out of it, so that a fit on all rows has the memory.
    for (const areFolds of [true, false]) {
      for (const fit of fits.filter(({ fold }) => Boolean(fold) === areFolds)) {
        modelOf(fit);
        done++;
      }
      this.cache.clear();
    }
    const models = fits.map((fit) => ({ predictor: modelOf(fit), weight: fit.weight }));
    const blend = withTemperature(blendOf(models, choice.inLogs ?? false), choice.temperature);
    const [{ member, fold }] = fits;
    const { rowCount } = fold && member.foldModels === 1 ? fold.train.frame : this.rows.frame;
    return {
      pipeline: { ...blend, threshold: choice.threshold ?? blend.threshold },
      models: fits.map((fit) => ({ spec: fit.spec, model: modelOf(fit) })),
      fittedRows: Math.min(rowCount, member.maxRows ?? Infinity),
    };
  }

  /** A fit on all rows has no fold. */
  private foldsFor({ foldModels: folds, maxRows }: Member): (Fold | undefined)[] {
    return folds ? foldsOf(this.rows, this.experiment, { folds, maxRows }, this.cache) : [undefined];
  }

  private fitOne(
    { maxRows }: Member,
    spec: PipelineSpec,
    fold: Fold | undefined,
    context: FitContext,
    sharesStages: boolean,
  ): FittedPipeline {
    const foldModel = fold && fitFold(fold, spec, context, { cache: this.cache, isServed: true }).pipeline;
    if (foldModel) return foldModel;
    const train = thinned(this.rows, this.experiment, maxRows);
    if (!sharesStages) return fitPipeline(train, spec, context);
    const { prepared } = sharedFeatures({ key: ['all', maxRows], train }, spec, context, this.cache).value;
    return pipelineOf(prepared, fitEstimator(prepared.data, spec, context), spec);
  }
}

const keyOf = ({ trial: { candidate, params }, maxRows }: Member, fold?: Fold): string =>
  JSON.stringify([candidate, params, maxRows, fold?.key]);
