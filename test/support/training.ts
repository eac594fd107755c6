import { fitPipeline } from '../../src/compute/ml/pipeline/pipeline.js';
import { strategyOf } from '../../src/compute/ml/tuning/strategies/choose-strategy.js';
import { resumeClock } from '../../src/compute/ml/tuning/budget.js';
import { dataFactsOf } from '../../src/compute/ml/tuning/data-facts.js';
import { crossValidate } from '../../src/compute/ml/tuning/cross-validation.js';
import { fitFinalModel } from '../../src/compute/ml/tuning/final-model/final-fit.js';
import { MemberFits } from '../../src/compute/ml/tuning/final-model/member-fits.js';
import { givenChoice, specOf } from '../../src/compute/ml/tuning/final-model/model-spec.js';
import { partition } from '../../src/compute/ml/tuning/partition.js';
import { TrialCache } from '../../src/compute/ml/tuning/trial-cache.js';
import { pipelineSpecOf } from '../../src/compute/ml/tuning/trials.js';
import { resolveExperiment } from '../../src/compute/ml/spec/experiment.js';
import { screenFeatures } from '../../src/compute/ml/spec/screening.js';
import { trainSpecSchema, tuneSpecSchema } from '../../src/compute/ml/spec/training-spec.js';

function summaryOf(column) {
  const cells =
    column.kind === 'numbers' ? [...column.values] : Array.from(column.codes, (code) => column.dictionary[code]);
  const present = cells.filter((cell) => cell !== '' && !Number.isNaN(cell));
  return {
    name: column.name,
    type: column.type,
    missing: cells.length - present.length,
    distinct: new Set(present).size,
  };
}

/** What the API does with a job's spec. A spec with an `estimator` is a train job. */
export function submit(frame, { estimator, ...spec }) {
  const parsed = estimator
    ? trainSpecSchema.parse({ type: 'train', estimator, ...spec })
    : tuneSpecSchema.parse({ type: 'tune', ...spec });
  const strategy = strategyOf(parsed);
  const experiment = resolveExperiment(
    parsed,
    frame.schema.map(({ name }) => summaryOf(frame.column(name))),
    strategy,
  );
  return { experiment, trials: strategy.outline(experiment)?.firstTrials };
}

/** `testFrame` stands for the dataset that `split.testDatasetId` names. */
export function prepare(frame, { testFrame, ...spec }, compute) {
  const { trials, ...submitted } = submit(frame, spec);
  const experiment = strategyOf(submitted.experiment.spec).addFeatures(
    screenFeatures(submitted.experiment, frame),
    frame,
  );
  return {
    experiment,
    trials,
    rows: partition(frame, experiment, testFrame),
    context: { compute, seed: experiment.spec.seed, onProgress() {} },
  };
}

/** The pipeline of a train job, fitted on all rows. */
export function fitJob(frame, spec, compute) {
  const { experiment, trials, rows, context } = prepare(frame, { split: { test: 0 }, ...spec }, compute);
  return { frame, pipeline: fitPipeline(rows.training, pipelineSpecOf(experiment, trials[0]), context) };
}

/** What a runner does for a train job, or for the first trial of a search: `{file, ...fit}`. */
export async function runJob(frame, spec, compute) {
  const { experiment, trials, rows, context } = prepare(frame, spec, compute);
  const choice = spec.estimator ? givenChoice(experiment) : { members: [{ trial: trials[0], weight: 1 }] };
  const { file, fit, inputs } = await fitFinalModel(rows, experiment, choice, context);
  return { file, inputs, ...fit };
}

/** The first round of a search. `cacheOf` gives each trial its cache. */
export function runTrials(frame, spec, compute, cacheOf = () => new TrialCache()) {
  const { experiment, trials, rows, context } = prepare(frame, spec, compute);
  return trials.map((trial) => ({
    ...trial,
    ...crossValidate(rows.training, experiment, trial, context, { cache: cacheOf(), tunesThreshold: false }).result,
  }));
}

/** A whole automatic search and its final fit, on a clock that stands still: `{history, file, spec, ...fit}`. */
export async function runAutomatic(frame, spec, compute, { spentSeconds = 0 } = {}) {
  const { experiment, rows, context } = prepare(frame, { split: { test: 0 }, ...spec }, compute);
  const strategy = strategyOf(experiment.spec);
  const [facts, cache, history] = [dataFactsOf(rows, experiment), new TrialCache(), []];
  for (;;) {
    const clock = resumeClock(spentSeconds);
    const readOutOfFold = ({ outOfFold }) => outOfFold;
    const weigh = (finalists) => strategy.weigh({ experiment, rows, finalists, readOutOfFold, cache });
    const { trials, finalists } = await strategy.nextStep({
      experiment,
      history,
      clock,
      readDataFacts: () => facts,
      weigh,
    });
    if (finalists) {
      const fits = new MemberFits(rows.training, experiment, cache);
      const missingFits = (member) => fits.missingFits(member);
      const chosen = await strategy.chooseModel({
        experiment,
        rows,
        finalists,
        clock,
        readOutOfFold,
        missingFits,
        cache,
      });
      const { file, fit, choice } = await fitFinalModel(rows, experiment, chosen, context, fits);
      return {
        history,
        file,
        spec: specOf(experiment, strategy.candidates(experiment.task), choice),
        ...fit,
      };
    }
    for (const trial of trials) {
      const { result, outOfFold } =
        trial.effort.untilSeconds < spentSeconds
          ? { result: { metrics: {} } }
          : crossValidate(rows.training, experiment, trial, context, { cache, tunesThreshold: true });
      history.push({ runId: String(history.length), trial, outOfFold, ...result });
    }
  }
}
