import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import type { DatasetDto } from '../state/datasets/dataset.dto.js';
import { DatasetRepository } from '../state/datasets/dataset.repository.js';
import type { TrainingResult } from '../state/job-types/training.js';
import type { Notice } from '../state/lifecycle/job-state.js';
import { JobRepository } from '../state/lifecycle/job.repository.js';
import { fitProgress } from '../state/lifecycle/progress.js';
import type { Contract } from '../../compute/ml/onnx/contract.js';
import { findColumn } from '../../compute/ml/spec/column-choice.js';
import { cutShortWarnings } from '../../compute/ml/tuning/budget.js';
import { defaultModelName } from '../state/models/model-ref.js';
import { ModelRepository } from '../state/models/model.repository.js';
import { fromJson, toJson } from '../platform/database/rows.js';
import { newId } from '../platform/host/ids.js';
import { Scratch } from '../platform/host/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import type { TaskOutput } from '../../compute/runner/protocol.js';
import type { SearchResult } from '../../compute/runner/training-tasks.js';
import type { RunWithMetrics } from '../state/runs/run.dto.js';
import { RunRepository } from '../state/runs/run.repository.js';
import type { ModelReading } from '../../compute/tables/values/row-packer.js';
import type { Training } from './training.js';

type StoredFit = TaskOutput<'finalFit'> & { objectKey: string };

function readingOf(
  { columns, dialect }: DatasetDto,
  { signature: { numbers, strings }, target }: Contract,
  weightCol: string | undefined,
): ModelReading {
  const ruleOf = ({ name }: { name: string }) => findColumn('signature', name, columns).reading;
  const needed = new Set([...numbers, ...strings].map(({ name }) => name));
  const names = columns.map(({ name }) => name).filter((name) => needed.has(name));
  const { type, reading } = findColumn('target', target, columns);
  // A derived column has no rule of its own.
  const weightRule = columns.find(({ name }) => name === weightCol)?.reading ?? { nullValues: [] };
  const weight = weightCol === undefined ? undefined : { name: weightCol, reading: weightRule };
  return {
    dialect,
    names,
    numbers: numbers.map(ruleOf),
    strings: strings.map(ruleOf),
    target: { type, reading },
    weight,
  };
}

function failedTrialWarnings(trials: readonly RunWithMetrics[]): Notice[] {
  const failed = trials.filter(({ status }) => status === 'failed');
  if (failed.length === 0) return [];
  const { message } = fromJson<Notice>(failed[0].error);
  return [
    { code: 'trials_failed', message: `${failed.length} of ${trials.length} trials failed. The first: ${message}` },
  ];
}

/** Without test rows, a search reports its validation metrics, because training metrics are optimistic. */
function headlineMetrics(
  fit: StoredFit,
  trials: readonly RunWithMetrics[],
): Pick<TrainingResult, 'metrics' | 'metricsOn' | 'baseline'> {
  const { metrics, metricsOn, baseline, validation } = fit;
  const validated = trials.findLast(({ status }) => status === 'succeeded');
  if (metricsOn === 'train' && validation && validated)
    return { metrics: validation, metricsOn: 'validation', baseline: fromJson(validated.baseline) };
  return { metrics, metricsOn, baseline };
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
  ) {}

  /** A `train` job has no `search` and no `trials`. */
  async fitAndPublish(
    training: Training,
    signal: AbortSignal,
    search?: SearchResult,
    trials: readonly RunWithMetrics[] = [],
  ): Promise<void> {
    const { job, request, dataset, experiment } = training;
    const fit = await this.fit(training, signal, search);
    const { objectKey, checksum, sizeBytes, contract, trial } = fit;
    const name = request.model ?? defaultModelName(experiment.target, job.id);
    const described = {
      contract,
      reading: toJson(readingOf(dataset, contract, experiment.weightCol)),
      explanation: toJson(fit.explanation),
      inputs: { create: { columns: toJson(fit.inputs), rowSketch: toJson(fit.rowSketch) } },
    };

    const published = await this.jobs.succeed(job.id, async (transaction) => {
      const runId = await this.runs.addFinalFit(transaction, job.id, fit);
      const file = { objectKey, checksum, sizeBytes };
      const { version, warnings } = await this.models.publish(transaction, {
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
        // Posting the spec must not add a version to this model, or call this job's webhook.
        spec: { ...fit.spec, model: undefined, webhook: undefined },
        serving: fit.serving,
        metric: experiment.metric,
        ...headlineMetrics(fit, trials),
        metricIntervals: fit.metricIntervals,
        validationMetrics: fit.validation,
      };
      const cancelled = trials.filter(({ status }) => status === 'cancelled').length;
      return {
        result,
        warnings: [
          ...warnings,
          ...fit.warnings,
          ...failedTrialWarnings(trials),
          ...cutShortWarnings(cancelled, trials.length),
        ],
      };
    });
    if (!published) await this.store.discard(objectKey);
  }

  private async fit(
    { job, request, runners, withInput }: Training,
    signal: AbortSignal,
    search?: SearchResult,
  ): Promise<StoredFit> {
    const report = (fraction: number): Promise<void> => this.jobs.setProgress(job.id, fitProgress(job, fraction));
    const onProgress = (fraction: number): void => void report(fraction).catch(() => undefined);
    await report(0);
    const { testDatasetId } = request.split;
    const tests = testDatasetId === undefined ? [] : [await this.datasets.ready(testDatasetId)];
    return this.scratch.withFolder(async (folder) => {
      const onnxPath = join(folder, 'model.onnx');
      const fit = await this.datasets.withTables(tests, (tables) =>
        withInput((input) =>
          runners.run('finalFit', { ...input, search, testTable: tables.at(0), onnxPath }, { signal, onProgress }),
        ),
      );
      // Each attempt gets its own key, so a late duplicate never overwrites a published file.
      const objectKey = objectKeys.model(newId());
      await this.store.putFile(objectKey, onnxPath);
      return { ...fit, objectKey };
    });
  }
}
