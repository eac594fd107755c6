import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { JobSubmitter, type Idempotency } from '../../state/jobs/job.submitter.js';
import type { Wait } from '../../state/lifecycle/job.watcher.js';
import { Problem } from '../../platform/errors/problem.js';
import { parseRequest } from '../http/validation.js';
import { newId } from '../../platform/host/ids.js';
import { objectKeys, ObjectStore } from '../../platform/store/object-store.js';
import { MAX_NAME_LENGTH, uploadQuerySchema, type DatasetDto, datasetIdOf } from '../../state/datasets/dataset.dto.js';
import { DatasetsService } from './datasets.service.js';
import { printable, receiveUpload } from '../http/upload-body.js';
import { ingestJob } from '../../state/job-types/dataset-jobs.js';

@Injectable()
export class UploadService {
  constructor(
    private readonly store: ObjectStore,
    private readonly submitter: JobSubmitter,
    private readonly datasets: DatasetsService,
  ) {}

  async upload(request: FastifyRequest, wait: Wait, key?: string): Promise<DatasetDto> {
    const idempotency = { route: 'datasets', key };
    const earlier = await this.submitter.findEarlier(idempotency);
    if (!earlier) return this.receive(request, idempotency, wait.signal);
    request.raw.resume();
    return this.datasets.get(datasetIdOf(earlier), wait);
  }

  private async receive(request: FastifyRequest, idempotency: Idempotency, signal: AbortSignal): Promise<DatasetDto> {
    const id = newId();
    const objectKey = objectKeys.upload(id);
    await this.submitter.checkRoom();
    let isKept = false;
    try {
      const { fields, sizeBytes, files, charset, ...upload } = await receiveUpload(
        request.raw,
        request.headers,
        (content) => this.store.put(objectKey, content),
      );
      const { name, wait, ...options } = parseRequest(
        uploadQuerySchema,
        { ...fields, ...(request.query as object) },
        'query',
      );
      const fileName =
        printable(upload.fileName ?? (request.params as { fileName?: string }).fileName, MAX_NAME_LENGTH) || null;
      const submitting = this.submitter.submit(
        ingestJob,
        { datasetId: id, options, files, charset, name, fileName, sizeBytes },
        idempotency,
      );
      // After a connection error the job may have been stored anyway, so the file is kept. The sweep removes it if no
      // job exists.
      isKept = await submitting.then(
        (job) => datasetIdOf(job) === id,
        (error) => !(error instanceof Problem),
      );
      return await this.datasets.get(datasetIdOf(await submitting), { seconds: wait, signal });
    } finally {
      if (!isKept) void this.store.discard(objectKey);
    }
  }
}
