import { writeFile } from 'node:fs/promises';
import { checksumOf } from '../ml/onnx/checksum.js';
import { crossValidate } from '../ml/selection/cross-validation.js';
import { fitFinalModel } from '../ml/selection/final-fit.js';
import { partition } from '../ml/selection/partition.js';
import type { Trial } from '../ml/selection/trials.js';
import { columnsNeeded, type Experiment } from '../ml/spec/experiment.js';
import { screenFeatures } from '../ml/spec/screening.js';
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
  /** The limit at which the process is stopped, if this task has one. */
  memoryMegabytes?: number;
}

interface FitInput {
  table: TableFile;
  experiment: Experiment;
  trial: Trial;
}

async function prepareFit({ table, ...input }: FitInput, { workspace, onProgress }: TaskContext) {
  const { task, target, spec } = input.experiment;
  const frame = await workspace.frame(
    table,
    columnsNeeded(input.experiment),
    task === 'classification' ? target : undefined,
  );
  const experiment = screenFeatures(input.experiment, frame);
  return {
    rows: partition(frame, experiment),
    experiment,
    context: { compute: workspace.compute, seed: spec.seed, onProgress },
  };
}

function withResources<Input extends { threads: number; memoryMegabytes?: number }, Output>(
  work: (input: Input) => Output,
) {
  return (input: Omit<Input, 'threads'>, { workspace, memoryMegabytes }: TaskContext) =>
    work({ ...input, threads: workspace.threads, memoryMegabytes } as Input);
}

/** All that a runner can do. Tasks read and write local files only; the worker talks to the services. */
export const tasks = {
  ingest: withResources(ingestFile),
  clean: withResources(cleanTable),
  derive: withResources(deriveTable),
  query: withResources(queryTable),
  profile: withResources(profileTable),
  download: withResources(writeDownload),
  rows: readRows,

  async trial(input: FitInput, taskContext: TaskContext) {
    const { rows, experiment, context } = await prepareFit(input, taskContext);
    return crossValidate(rows.training, experiment, input.trial, context);
  },

  async finalFit(input: FitInput & { onnxPath: string }, taskContext: TaskContext) {
    const { rows, experiment, context } = await prepareFit(input, taskContext);
    const { file, fit } = await fitFinalModel(rows, experiment, input.trial, context);
    await writeFile(input.onnxPath, file);
    return { ...fit, checksum: checksumOf(file), sizeBytes: file.length };
  },
};
export type Tasks = typeof tasks;
