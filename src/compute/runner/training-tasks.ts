import { readFile, writeFile } from 'node:fs/promises';
import { withDistances } from '../ml/tuning/strategies/automatic/distances.js';
import { factsOf } from '../ml/tuning/strategies/automatic/facts.js';
import { isAutomatic } from '../ml/spec/families.js';
import { chooseFinalModel } from '../ml/tuning/strategies/automatic/final-choice.js';
import { Planner } from '../ml/tuning/strategies/automatic/planner.js';
import { OUT_OF_TIME, TrainingError } from '../ml/data/errors.js';
import { checksumOf } from '../ml/onnx/checksum.js';
import type { Outcome, SearchState } from '../ml/tuning/history.js';
import { crossValidate } from '../ml/tuning/cross-validation.js';
import { fitFinalModel, type Choice } from '../ml/tuning/final-fit.js';
import { partition, type Partition } from '../ml/tuning/partition.js';
import type { Trial } from '../ml/tuning/trials.js';
import { columnsNeeded, type Experiment } from '../ml/spec/experiment.js';
import { screenFeatures } from '../ml/spec/screening.js';
import type { TableFile } from '../tables/table-file.js';
import type { TaskContext } from './workspace.js';

export interface JobInput {
  jobId: string;
  table: TableFile;
  experiment: Experiment;
  /** When the job would have started had it never waited, in epoch milliseconds. */
  startedAt: number;
}

/** The model's members, or the automatic mode's finalists with the files of their out-of-fold scores. */
export type Decision = { choice: Choice } | { finalists: (Outcome & { scoresPath: string })[] };

const elapsedSince = (start: number): number => (Date.now() - start) / 1000;

async function prepare(
  { table, experiment: given }: JobInput,
  { workspace, onProgress }: TaskContext,
  testTable?: TableFile,
) {
  const { task, target, spec } = given;
  const frame = await workspace.frame(table, columnsNeeded(given), task === 'classification' ? target : undefined);
  const screened = screenFeatures(given, frame);
  const experiment = isAutomatic(spec) ? withDistances(screened, frame) : screened;
  const testFrame = testTable && (await workspace.frameLike(testTable, frame));
  return {
    rows: partition(frame, experiment, testFrame),
    experiment,
    context: { compute: workspace.compute, seed: spec.seed, onProgress },
  };
}

async function choose(
  decision: Decision,
  { training }: Partition,
  experiment: Experiment,
  startedAt: number,
): Promise<Choice> {
  if ('choice' in decision) return decision.choice;
  const readScores = async (path: string): Promise<Float64Array> =>
    new Float64Array(new Uint8Array(await readFile(path)).buffer);
  const finalists = await Promise.all(
    decision.finalists.map(async (finalist) => ({ ...finalist, scores: await readScores(finalist.scoresPath) })),
  );
  return chooseFinalModel(training, experiment, finalists, elapsedSince(startedAt));
}

export const trainingTasks = {
  /** The automatic mode's next step. */
  async plan(input: JobInput & Pick<SearchState, 'history'>, taskContext: TaskContext) {
    const { rows, experiment } = await prepare(input, taskContext);
    const state = { history: input.history, elapsedSeconds: elapsedSince(input.startedAt) };
    return new Planner(experiment, factsOf(rows.training, experiment), state).next();
  },

  /** With a `scoresPath` it writes the out-of-fold scores there, as doubles. */
  async trial(
    { trial, scoresPath, ...input }: JobInput & { trial: Trial; scoresPath?: string },
    taskContext: TaskContext,
  ) {
    const { rows, experiment, context } = await prepare(input, taskContext);
    const { untilSeconds = Infinity, maxSeconds = Infinity } = trial.effort ?? {};
    const deadline = Math.min(input.startedAt + 1000 * untilSeconds, Date.now() + 1000 * maxSeconds);
    const onProgress = (fraction: number): void => {
      if (fraction < 1 && Date.now() > deadline)
        throw new TrainingError(OUT_OF_TIME, 'The time budget had no room for this trial.');
      context.onProgress(fraction);
    };
    const { result, scores } = crossValidate(
      rows.training,
      experiment,
      trial,
      { ...context, onProgress },
      taskContext.workspace.reuseFor(input.jobId),
    );
    if (scoresPath) await writeFile(scoresPath, scores);
    return result;
  },

  async finalFit(
    input: JobInput & { decision: Decision; testTable?: TableFile; onnxPath: string },
    taskContext: TaskContext,
  ) {
    taskContext.workspace.reuseFor(undefined);
    const { rows, experiment, context } = await prepare(input, taskContext, input.testTable);
    const { file, fit } = await fitFinalModel(
      rows,
      experiment,
      await choose(input.decision, rows, experiment, input.startedAt),
      context,
    );
    await writeFile(input.onnxPath, file);
    return { ...fit, checksum: checksumOf(file), sizeBytes: file.length };
  },
};
