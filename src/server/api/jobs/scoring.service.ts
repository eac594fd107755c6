import { Injectable } from '@nestjs/common';
import type { Lineage } from '../../state/datasets/dataset.dto.js';
import { DatasetRepository, type ReadyDataset } from '../../state/datasets/dataset.repository.js';
import { refOf } from '../../state/models/model-ref.js';
import { ModelRepository } from '../../state/models/model.repository.js';
import { fromJson, toJson, type ModelVersion } from '../../platform/database/database.js';
import { newId } from '../../platform/host/ids.js';
import { planBatchPrediction, type BatchPredictionPlan } from '../../../compute/tables/batch-prediction/plan.js';
import { laneForScoring } from './job-size.js';
import type { ScoreJobSpec, ScoreRequest } from '../../state/jobs/job.dto.js';
import type { NewJob } from '../../state/lifecycle/job.submitter.js';

/** Checks a score job against its dataset and model, for the API and again for each of the worker's steps. */
@Injectable()
export class ScoringService {
  constructor(
    private readonly datasets: DatasetRepository,
    private readonly models: ModelRepository,
  ) {}

  async plan(
    request: ScoreRequest,
  ): Promise<{ dataset: ReadyDataset; version: ModelVersion; plan: BatchPredictionPlan }> {
    const dataset = await this.datasets.ready(request.datasetId);
    const version = await this.models.resolve(request.model);
    return {
      dataset,
      version,
      plan: planBatchPrediction(dataset.columns, request, fromJson(version.contract), fromJson(version.reading)),
    };
  }

  /** The version is pinned, so that every part uses the same one. */
  async describe(request: ScoreRequest): Promise<NewJob> {
    const { dataset, version, plan } = await this.plan(request);
    const model = refOf(version);
    const spec: ScoreJobSpec = { ...request, model, resultDatasetId: newId() };
    const lineage: Lineage = { operation: 'score', parents: [dataset.id], model };
    const result = { id: spec.resultDatasetId, name: request.name ?? `${version.name}-predictions`, lineage };
    return {
      type: 'score',
      lane: laneForScoring(dataset),
      spec,
      inputs: [dataset.id, model],
      warnings: toJson(plan.warnings),
      dataset: result,
    };
  }
}
