import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import type { DatasetDto } from '../datasets/dataset.dto.js';
import { DatasetRepository } from '../datasets/dataset.repository.js';
import type { TrainingResult } from '../jobs/job.dto.js';
import { searchProgress, type Notice } from '../jobs/lifecycle/job-state.js';
import { JobRepository } from '../jobs/lifecycle/job.repository.js';
import type { Signature } from '../ml/pipeline/contract.js';
import type { Trial } from '../ml/selection/trials.js';
import { findColumn } from '../ml/spec/column-choice.js';
import type { Experiment } from '../ml/spec/experiment.js';
import { defaultModelName } from '../models/model-ref.js';
import type { ModelReading } from '../models/model.dto.js';
import { ModelRepository } from '../models/model.repository.js';
import { fromJson, toJson } from '../platform/database/database.js';
import { newId } from '../platform/ids.js';
import { Scratch } from '../platform/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import type { TaskOutput } from '../runner/protocol.js';
import { metricsOf, type RunWithMetrics } from '../runs/run.dto.js';
import { RunRepository } from '../runs/run.repository.js';
import { Runners } from './runners.js';

export interface Training {
  jobId: string;
  modelName?: string;
  dataset: DatasetDto;
  experiment: Experiment;
}

type StoredFit = TaskOutput<'finalFit'> & { objectKey: string };

function readingOf({ columns, dialect }: DatasetDto, { numbers, strings }: Signature): ModelReading {
  const ruleOf = ({ name }: { name: string }) => findColumn('signature', name, columns).reading;
  return { dialect, numbers: numbers.map(ruleOf), strings: strings.map(ruleOf) };
}

function failedTrialWarnings(trials: readonly RunWithMetrics[]): Notice[] {
  const failed = trials.filter(({ status }) => status === 'failed');
  if (failed.length === 0) return [];
  const { message } = fromJson<Notice>(failed[0].error);
  return [
    { code: 'trials_failed', message: `${failed.length} of ${trials.length} trials failed. The first: ${message}` },
  ];
}

/** Without test rows, the winner's validation scores say more than those on the rows that it was fitted to. */
function headlineMetrics(
  fit: StoredFit,
  winner?: RunWithMetrics,
): Pick<TrainingResult, 'metrics' | 'metricsOn' | 'baseline'> {
  if (fit.metricsOn === 'train' && winner)
    return { metrics: metricsOf(winner), metricsOn: 'validation', baseline: fromJson(winner.baseline) };
  return { metrics: fit.metrics, metricsOn: fit.metricsOn, baseline: fit.baseline };
}

/** The last step of a training job. The version, its run and the job's success are written in one transaction. */
@Injectable()
export class ModelPublisher {
  constructor(
    private readonly jobs: JobRepository,
    private readonly datasets: DatasetRepository,
    private readonly runs: RunRepository,
    private readonly models: ModelRepository,
    private readonly store: ObjectStore,
    private readonly scratch: Scratch,
    private readonly runners: Runners,
  ) {}

  /** `trials` are those of the search, best first. */
  async fitAndPublish(
    training: Training,
    trial: Trial,
    trials: readonly RunWithMetrics[],
    signal: AbortSignal,
  ): Promise<void> {
    const { jobId, dataset, experiment } = training;
    const fit = await this.fit(training, trial, trials.length, signal);
    const { objectKey, checksum, sizeBytes, contract } = fit;
    const name = training.modelName ?? defaultModelName(experiment.target, jobId);
    const described = {
      contract,
      reading: toJson(readingOf(dataset, contract.signature)),
      explanation: toJson(fit.explanation),
    };

    const published = await this.jobs.succeed(jobId, async (transaction) => {
      const runId = await this.runs.addFinalFit(transaction, jobId, trial, fit);
      const file = { objectKey, checksum, sizeBytes };
      const version = await this.models.publish(transaction, {
        name,
        runId,
        datasetId: dataset.id,
        ...file,
        ...described,
      });
      const result: TrainingResult = {
        runId,
        model: { name, version },
        estimator: trial.estimator,
        bestParams: trial.params,
        metric: experiment.metric,
        ...headlineMetrics(fit, trials.at(0)),
      };
      return { result, warnings: [...fit.warnings, ...failedTrialWarnings(trials)] };
    });
    if (!published) await this.store.delete(objectKey);
  }

  private async fit(
    { jobId, dataset, experiment }: Training,
    trial: Trial,
    trialCount: number,
    signal: AbortSignal,
  ): Promise<StoredFit> {
    const report = (fraction: number): Promise<void> =>
      this.jobs.setProgress(jobId, searchProgress(trialCount, trialCount, fraction));
    const onProgress = (fraction: number): void => void report(fraction).catch(() => undefined);
    await report(0);
    return this.scratch.withFolder(async (folder) => {
      const onnxPath = join(folder, 'model.onnx');
      const fit = await this.datasets.withTable(dataset, (table) =>
        this.runners.training.run('finalFit', { table, experiment, trial, onnxPath }, { signal, onProgress }),
      );
      // A key of its own for each attempt, so a late duplicate never overwrites a published file.
      const objectKey = objectKeys.model(newId());
      await this.store.putFile(objectKey, onnxPath);
      return { ...fit, objectKey };
    });
  }
}
