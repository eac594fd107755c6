import { writeFile } from 'node:fs/promises';
import { checksumOf } from '../ml/onnx/checksum.js';
import type { FitContext } from '../ml/estimator.js';
import { crossValidate } from '../ml/selection/cross-validation.js';
import { fitFinalModel } from '../ml/selection/final-fit.js';
import { partition, type Partition } from '../ml/selection/partition.js';
import type { Trial } from '../ml/selection/trials.js';
import { columnsNeeded, type Experiment } from '../ml/spec/experiment.js';
import { ingestFile } from '../tables/reading/ingest.js';
import type { TableFile, Workspace } from './workspace.js';

export interface TaskContext {
  workspace: Workspace;
  onProgress: (fraction: number) => void;
}

interface FitInput {
  table: TableFile;
  experiment: Experiment;
  trial: Trial;
}

async function prepareFit(
  { table, experiment }: FitInput,
  { workspace, onProgress }: TaskContext,
): Promise<[Partition, FitContext]> {
  const frame = await workspace.frame(table, columnsNeeded(experiment));
  return [partition(frame, experiment), { compute: workspace.compute, seed: experiment.spec.seed, onProgress }];
}

/** All that a runner can do. Tasks read and write local files only; the worker talks to the services. */
export const tasks = {
  ingest(input: Omit<Parameters<typeof ingestFile>[0], 'threads'>, { workspace }: TaskContext) {
    return ingestFile({ ...input, threads: workspace.threads });
  },

  async trial(input: FitInput, taskContext: TaskContext) {
    const [rows, context] = await prepareFit(input, taskContext);
    return crossValidate(rows.training, input.experiment, input.trial, context);
  },

  async finalFit(input: FitInput & { onnxPath: string }, taskContext: TaskContext) {
    const [rows, context] = await prepareFit(input, taskContext);
    const { file, fit } = await fitFinalModel(rows, input.experiment, input.trial, context);
    await writeFile(input.onnxPath, file);
    return { ...fit, checksum: checksumOf(file), sizeBytes: file.length };
  },
};
export type Tasks = typeof tasks;
