import { writeFile } from 'node:fs/promises';
import { checksumOf } from '../ml/onnx/checksum.js';
import type { FitContext } from '../ml/estimator.js';
import { crossValidate } from '../ml/selection/cross-validation.js';
import { fitFinalModel } from '../ml/selection/final-fit.js';
import { partition, type Partition } from '../ml/selection/partition.js';
import type { Trial } from '../ml/selection/trials.js';
import { columnsNeeded, type Experiment } from '../ml/spec/experiment.js';
import { writeDownload } from '../tables/output/download.js';
import { readRows } from '../tables/output/rows.js';
import { cleanTable } from '../tables/preparing/clean.js';
import { profileTable } from '../tables/profile/profile.js';
import { deriveTable, queryTable } from '../tables/sql/select.js';
import { ingestFile } from '../tables/reading/ingest.js';
import type { TableFile } from '../tables/table-file.js';
import type { Workspace } from './workspace.js';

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
  const labels = experiment.task === 'classification' ? experiment.target : undefined;
  const frame = await workspace.frame(table, columnsNeeded(experiment), labels);
  return [partition(frame, experiment), { compute: workspace.compute, seed: experiment.spec.seed, onProgress }];
}

function withThreads<Input extends { threads: number }, Output>(work: (input: Input) => Output) {
  return (input: Omit<Input, 'threads'>, { workspace }: TaskContext) =>
    work({ ...input, threads: workspace.threads } as Input);
}

/** All that a runner can do. Tasks read and write local files only; the worker talks to the services. */
export const tasks = {
  ingest: withThreads(ingestFile),
  clean: withThreads(cleanTable),
  derive: withThreads(deriveTable),
  query: withThreads(queryTable),
  profile: withThreads(profileTable),
  download: withThreads(writeDownload),
  rows: readRows,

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
