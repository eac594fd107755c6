import { readFile, writeFile } from 'node:fs/promises';
import type { Column } from '../ml/data/frame.js';
import { checksumOf } from '../ml/onnx/checksum.js';
import { columnsNeeded, type Experiment } from '../ml/spec/experiment.js';
import { screenFeatures } from '../ml/spec/screening.js';
import { watchTimeLimit, type BudgetClock } from '../ml/tuning/budget.js';
import { crossValidate } from '../ml/tuning/cross-validation.js';
import { dataFactsOf } from '../ml/tuning/data-facts.js';
import { fitFinalModel } from '../ml/tuning/final-model/final-fit.js';
import { MemberFits } from '../ml/tuning/final-model/member-fits.js';
import { specOf } from '../ml/tuning/final-model/model-spec.js';
import { partition, tableSampleOf } from '../ml/tuning/partition.js';
import type { FinishedTrial } from '../ml/tuning/search-strategy.js';
import { strategyOf } from '../ml/tuning/strategies/choose-strategy.js';
import type { Trial } from '../ml/tuning/trials.js';
import type { TableFile } from '../tables/table-file.js';
import { checkTestScales } from '../tables/values/unit-scale.js';
import type { TaskContext } from './runner-state.js';

export interface JobInput {
  jobId: string;
  table: TableFile;
  experiment: Experiment;
  clock: BudgetClock;
}

/** What a search hands to the final fit. */
export interface SearchResult {
  finalists: FinishedTrial[];
  /** The files of the finalists' out-of-fold predictions by run id, if the strategy keeps them. */
  outOfFoldPaths: Record<string, string>;
}

/** Loads and splits the rows, and settles the features. Every task of one job gets the same result. */
async function prepare(
  { jobId, table, experiment: given }: JobInput,
  { state, onProgress }: TaskContext,
  testTable?: TableFile,
) {
  const { task, target, spec } = given;
  const strategy = strategyOf(spec);
  const sampling =
    table.rowCount > (given.sampleRows ?? Infinity)
      ? { key: jobId, column: target, pick: (column: Column) => tableSampleOf(column, given) }
      : undefined;
  const labels = task === 'classification' ? target : undefined;
  const { frame, sample } = await state.frame(table, columnsNeeded(given), labels, sampling);
  const experiment = strategy.addFeatures(screenFeatures(given, frame, table.rowCount), frame);
  const testFrame = testTable && (await state.frameLike(testTable, frame, table.columns));
  const converted = testTable ? checkTestScales(columnsNeeded(given), table.columns, testTable.columns) : [];
  return {
    strategy,
    rows: { ...partition(frame, experiment, testFrame, state.trialCacheFor(jobId)), keptShare: sample?.share },
    experiment: { ...experiment, warnings: [...experiment.warnings, ...converted] },
    context: { compute: state.compute, seed: spec.seed, onProgress },
  };
}

/** The bytes are copied, because a Buffer may start at an offset that is not aligned for doubles. */
const readDoubles = async (path: string): Promise<Float64Array> =>
  new Float64Array(new Uint8Array(await readFile(path)).buffer);

const finalistsOf = ({ finalists, outOfFoldPaths }: SearchResult) => ({
  finalists,
  readOutOfFold: ({ runId }: FinishedTrial) => readDoubles(outOfFoldPaths[runId]),
});

export const trainingTasks = {
  async dataFacts(input: JobInput, taskContext: TaskContext) {
    const { rows, experiment } = await prepare(input, taskContext);
    // Every round of the search asks for the facts again.
    const cache = taskContext.state.trialCacheFor(input.jobId);
    return cache.remember(
      'dataFacts',
      () => dataFactsOf(rows, experiment),
      () => 0,
    ).value;
  },

  /** Cross-validates one trial. Given an `outOfFoldPath`, it writes the out-of-fold predictions there as doubles. */
  async trial(
    { trial, outOfFoldPath, ...input }: JobInput & { trial: Trial; outOfFoldPath?: string },
    taskContext: TaskContext,
  ) {
    const { strategy, rows, experiment, context } = await prepare(input, taskContext);
    const checkTimeLimit = watchTimeLimit(input.clock, trial.effort);
    const onProgress = (fraction: number): void => {
      if (fraction < 1) checkTimeLimit();
      context.onProgress(fraction);
    };
    const { result, outOfFold } = crossValidate(
      rows.training,
      experiment,
      trial,
      { ...context, onProgress },
      { cache: taskContext.state.trialCacheFor(input.jobId), tunesThreshold: strategy.tunesThreshold },
    );
    if (outOfFoldPath) await writeFile(outOfFoldPath, outOfFold);
    return result;
  },

  async weigh({ search, ...input }: JobInput & { search: SearchResult }, taskContext: TaskContext) {
    const { strategy, rows, experiment } = await prepare(input, taskContext);
    const cache = taskContext.state.trialCacheFor(input.jobId);
    return (await strategy.weigh?.({ experiment, rows, cache, ...finalistsOf(search) })) ?? [];
  },

  /** Fits the job's model and writes it to `onnxPath`. A `train` job has no `search`. */
  async finalFit(
    {
      search,
      testTable,
      onnxPath,
      ...input
    }: JobInput & { search?: SearchResult; testTable?: TableFile; onnxPath: string },
    taskContext: TaskContext,
  ) {
    const { strategy, rows, experiment, context } = await prepare(input, taskContext, testTable);
    const cache = taskContext.state.trialCacheFor(input.jobId);
    const fits = new MemberFits(rows.training, experiment, cache);
    const chosen = await strategy.chooseModel({
      experiment,
      rows,
      ...finalistsOf(search ?? { finalists: [], outOfFoldPaths: {} }),
      clock: input.clock,
      missingFits: (member) => fits.missingFits(member),
      cache,
    });
    const { file, fit, choice, ...seen } = await fitFinalModel(rows, experiment, chosen, context, fits);
    const spec = specOf(experiment, strategy.candidates(experiment.task), choice, rows.keptShare !== undefined);
    await writeFile(onnxPath, file);
    return { ...fit, ...seen, spec, checksum: checksumOf(file), sizeBytes: file.length };
  },
};
