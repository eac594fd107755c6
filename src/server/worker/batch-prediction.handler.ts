import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import type { PartTally } from '../../compute/tables/batch-prediction/tally.js';
import { DatasetRepository } from '../state/datasets/dataset.repository.js';
import { JobDispatcher } from '../state/jobs/job.dispatcher.js';
import { fromJson, type Job } from '../platform/database/rows.js';
import { Scratch } from '../platform/host/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import { DatasetPublisher } from './dataset.publisher.js';
import type { JobHandler } from './job-handler.js';
import { Runners } from './runners.js';
import { PartRepository, type NewPart } from '../state/lifecycle/part.repository.js';
import { Repositories } from '../state/job-types/repositories.js';
import { resolveBatchPrediction, type BatchPredictionJobSpec } from '../state/job-types/batch-prediction.js';
import { queueOf } from '../state/lifecycle/job-state.js';

/** A part is sized to take a few seconds, unless that would give more than `most` parts. */
const PARTS = { rows: 100_000, cells: 10_000_000, most: 500 };
const PROGRESS_STEP = 'scoring';

function cutIntoParts(jobId: string, rowCount: number, width: number): NewPart[] {
  const size = Math.ceil(Math.max(rowCount / PARTS.most, Math.min(PARTS.rows, PARTS.cells / width)));
  return Array.from({ length: Math.max(1, Math.ceil(rowCount / size)) }, (_, at) => ({
    jobId,
    number: at + 1,
    firstRow: BigInt(at * size),
    rowCount: Math.min(size, rowCount - at * size),
  }));
}

/** A batch prediction fans out as parts, and then joins them. */
@Injectable()
export class BatchPredictionHandler implements JobHandler {
  constructor(
    private readonly parts: PartRepository,
    private readonly dispatcher: JobDispatcher,
    private readonly repositories: Repositories,
    private readonly datasets: DatasetRepository,
    private readonly publisher: DatasetPublisher,
    private readonly store: ObjectStore,
    private readonly scratch: Scratch,
    private readonly runners: Runners,
  ) {}

  async advance(job: Job, signal: AbortSignal): Promise<void> {
    const spec = fromJson<BatchPredictionJobSpec>(job.spec);
    const { dataset, version, plan } = await resolveBatchPrediction(spec, this.repositories);
    const parts = await this.parts.of(job.id);
    if (parts.length === 0) {
      const data = cutIntoParts(job.id, dataset.rowCount ?? 0, plan.inputs.length + plan.names.length);
      await this.parts.add(job.id, data, PROGRESS_STEP);
    }
    if (parts.length === 0 || parts.some(({ isDone }) => !isDone)) return this.dispatcher.dispatch(job);
    const tallies = parts.map(({ tally }) => fromJson<PartTally | null>(tally) ?? {});
    const rowSketch = await this.repositories.models.rowSketch(version);
    const provenance = { rowSketch, isTrainingDataset: version.datasetId === dataset.id };
    await this.publisher.publish(job, spec.resultDatasetId, (paths) =>
      this.store.withFiles(
        parts.map(({ number }) => objectKeys.part(job.id, number)),
        (partPaths) =>
          this.runners
            .of(queueOf(job))
            .run(
              'gatherParts',
              { plan, columns: dataset.columns, partPaths, tallies, provenance, ...paths },
              { signal },
            ),
      ),
    );
  }

  async runSubtask(job: Job, partNumber: string, signal: AbortSignal): Promise<void> {
    const part = await this.parts.findOpen(job.id, Number(partNumber));
    if (!part) return;
    const { dataset, version, plan } = await resolveBatchPrediction(fromJson(job.spec), this.repositories);
    const known = await this.repositories.models.knownInputs(version);
    const rowSketch = await this.repositories.models.rowSketch(version);
    const tally = await this.scratch.withFolder(async (folder) => {
      const input = {
        plan,
        known,
        rowSketch,
        firstRow: Number(part.firstRow),
        rowCount: part.rowCount,
        outputPath: join(folder, 'part.parquet'),
        spillDir: join(folder, 'spill'),
      };
      const counted = await this.store.withCheckedFiles([version], ([onnxPath]) =>
        this.datasets.withTable(dataset, (table) =>
          this.runners.of(queueOf(job)).run('predictPart', { ...input, table, onnxPath }, { signal }),
        ),
      );
      await this.store.putFile(objectKeys.part(job.id, part.number), input.outputPath);
      return counted;
    });
    await this.parts.finish(part, tally, PROGRESS_STEP);
  }
}
