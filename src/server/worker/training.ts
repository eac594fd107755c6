import { Injectable } from '@nestjs/common';
import { DatasetRepository, type ReadyDataset } from '../state/datasets/dataset.repository.js';
import type { TrainingJobSpec, TrainingRequest } from '../state/job-types/training.js';
import { resolveExperiment, type Experiment } from '../../compute/ml/spec/experiment.js';
import { resumeClock, type BudgetClock } from '../../compute/ml/tuning/budget.js';
import type { SearchStrategy } from '../../compute/ml/tuning/search-strategy.js';
import { strategyOf } from '../../compute/ml/tuning/strategies/choose-strategy.js';
import { fromJson, type Job } from '../platform/database/rows.js';
import type { RunnerPool } from '../../compute/runner/runner-pool.js';
import type { JobInput } from '../../compute/runner/training-tasks.js';
import { Runners } from './runners.js';
import { queueOf } from '../state/lifecycle/job-state.js';

/** A training job with what its steps need. */
export interface Training {
  job: Job;
  request: TrainingRequest;
  dataset: ReadyDataset;
  experiment: Experiment;
  strategy: SearchStrategy;
  clock: BudgetClock;
  runners: RunnerPool;
  /** Calls `work` with the input that every training task takes, while the dataset's file is on the local disk. */
  withInput: <Result>(work: (input: JobInput) => Promise<Result>) => Promise<Result>;
}

@Injectable()
export class Trainings {
  constructor(
    private readonly datasets: DatasetRepository,
    private readonly runners: Runners,
  ) {}

  async of(job: Job): Promise<Training> {
    const clock = resumeClock(job.spentSeconds);
    const { internal, ...request } = fromJson<TrainingJobSpec>(job.spec);
    const dataset = await this.datasets.ready(request.datasetId);
    const strategy = strategyOf(request);
    const notes = internal ?? { hasFixedSplits: request.type === 'tune' };
    const experiment = { ...resolveExperiment(request, dataset.columns, strategy), ...notes };

    return {
      job,
      request,
      dataset,
      experiment,
      strategy,
      clock,
      runners: this.runners.of(queueOf(job)),
      withInput: (work) =>
        this.datasets.withTable(dataset, (table) => work({ jobId: job.id, table, experiment, clock })),
    };
  }
}
