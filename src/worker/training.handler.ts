import { Injectable } from '@nestjs/common';
import { DatasetRepository } from '../datasets/dataset.repository.js';
import type { JobRequest } from '../jobs/job.dto.js';
import { isOpen, type Notice } from '../jobs/lifecycle/job-state.js';
import { JobDispatcher } from '../jobs/lifecycle/job.dispatcher.js';
import { TrainingError } from '../ml/errors.js';
import { planTrials } from '../ml/selection/trials.js';
import { resolveExperiment } from '../ml/spec/experiment.js';
import { fromJson, type Job } from '../platform/database/database.js';
import { RunRepository, trialOf } from '../runs/run.repository.js';
import type { JobHandler } from './job-handler.js';
import { ModelPublisher, type Training } from './model.publisher.js';
import { Runners } from './runners.js';

/** A `train` job is one final fit. A `tune` job first fans out as trials, and comes back when they have all ended. */
@Injectable()
export class TrainingHandler implements JobHandler {
  constructor(
    private readonly datasets: DatasetRepository,
    private readonly runs: RunRepository,
    private readonly dispatcher: JobDispatcher,
    private readonly publisher: ModelPublisher,
    private readonly runners: Runners,
  ) {}

  async advance(job: Job, signal: AbortSignal): Promise<void> {
    const training = await this.trainingOf(job);
    const planned = planTrials(training.experiment);
    if (job.type === 'train') return this.publisher.fitAndPublish(training, planned[0], [], signal);

    const trials = await this.runs.trialsBestFirst(job.id);
    if (trials.length === 0) await this.runs.addTrials(job.id, planned);
    if (trials.length === 0 || trials.some(isOpen)) return this.dispatcher.dispatch(job);

    const [best] = trials;
    if (best.status === 'succeeded') return this.publisher.fitAndPublish(training, trialOf(best), trials, signal);
    const { code, message } = fromJson<Notice>(best.error);
    throw new TrainingError(code, `No trial succeeded. ${message}`);
  }

  async runTrial(job: Job, runId: string, signal: AbortSignal): Promise<void> {
    const run = await this.runs.startTrial(runId);
    if (!run) return;
    const { dataset, experiment } = await this.trainingOf(job);
    const result = await this.datasets.withTable(dataset, (table) =>
      this.runners.training.run('trial', { table, experiment, trial: trialOf(run) }, { signal }),
    );
    await this.runs.finishTrial(job.id, runId, result);
  }

  private async trainingOf({ id, spec }: Job): Promise<Training> {
    const request = fromJson<JobRequest>(spec);
    const dataset = await this.datasets.ready(request.datasetId);
    return { jobId: id, modelName: request.model, dataset, experiment: resolveExperiment(request, dataset.columns) };
  }
}
