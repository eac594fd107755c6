import type { Type } from '@nestjs/common';
import type { KnownJobType } from '../state/job-types/job-types.js';
import { BatchPredictionHandler } from './batch-prediction.handler.js';
import { DatasetHandler } from './dataset.handler.js';
import type { JobHandler } from './job-handler.js';
import { TrainingHandler } from './training.handler.js';

type FanOutHandler = JobHandler & Required<Pick<JobHandler, 'runSubtask'>>;

/** The compiler asks for a handler for each job type, and for `runSubtask` where the type fans out. */
export const JOB_HANDLERS: {
  [Known in KnownJobType as Known['name']]: Type<Known extends { subtasks: unknown } ? FanOutHandler : JobHandler>;
} = {
  ingest: DatasetHandler,
  clean: DatasetHandler,
  derive: DatasetHandler,
  train: TrainingHandler,
  tune: TrainingHandler,
  score: BatchPredictionHandler,
};
