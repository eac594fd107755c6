import { readFile } from 'node:fs/promises';
import { inputsInFile, type KnownInput } from '../ml/inputs/known-inputs.js';
import type { DatasetFacts } from '../reports/dataset-report.js';
import type { JobFacts } from '../reports/job-report.js';
import { writeDownload } from '../tables/download/download.js';
import { readRows } from '../tables/rows.js';
import { cleanTable } from '../tables/clean/clean.js';
import { profileTable, type ProfileRequest } from '../tables/profile/profile.js';
import { deriveTable, queryTable } from '../tables/sql/select.js';
import { ingestFile } from '../tables/ingest/ingest.js';
import { openBody } from '../tables/ingest/open-body.js';
import { gatherParts } from '../tables/batch-prediction/gather-parts.js';
import { predictPart, type PartRequest } from '../tables/batch-prediction/predict-part.js';
import { trainingTasks } from './training-tasks.js';
import type { TaskContext } from './runner-state.js';

function withResources<Input extends { threads: number; memoryMegabytes?: number }, Output>(
  work: (input: Input) => Output,
) {
  return (input: Omit<Input, 'threads'>, { state, memoryMegabytes }: TaskContext) =>
    work({ ...input, threads: state.threads, memoryMegabytes } as Input);
}

/** These are all the tasks that a runner can do. They use local files only, and never the database, queue or store. */
export const tasks = {
  ingest: withResources(ingestFile),
  openBody: withResources(openBody),
  clean: withResources(cleanTable),
  derive: withResources(deriveTable),
  query: withResources(queryTable),
  profile: withResources(profileTable),
  download: withResources(writeDownload),
  rows: readRows,
  async predictPart(
    { onnxPath, known, ...input }: Omit<PartRequest, 'threads' | 'known'> & { onnxPath: string; known?: KnownInput[] },
    { state, onProgress }: TaskContext,
  ) {
    const { signature } = input.plan.contract;
    return predictPart(
      { ...input, known: known ?? inputsInFile(signature, await readFile(onnxPath)), threads: state.threads },
      await state.session(onnxPath, signature),
      onProgress,
    );
  },
  gatherParts: withResources(gatherParts),
  // Reports are imported lazily, because the charting library loads slowly and most runners never need it.
  async datasetReport(
    { facts, ...request }: Omit<ProfileRequest, 'threads'> & { facts: DatasetFacts },
    context: TaskContext,
  ) {
    const [{ datasetReport }, profile] = await Promise.all([
      import('../reports/dataset-report.js'),
      withResources(profileTable)(request, context),
    ]);
    return datasetReport(facts, profile);
  },
  jobReport: async (facts: JobFacts) => (await import('../reports/job-report.js')).jobReport(facts),
  ...trainingTasks,
};
export type Tasks = typeof tasks;
