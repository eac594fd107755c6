import { Injectable } from '@nestjs/common';
import { DatasetRepository } from '../datasets/dataset.repository.js';
import { JobRepository } from '../lifecycle/job.repository.js';
import { PartRepository } from '../lifecycle/part.repository.js';
import { ModelRepository } from '../models/model.repository.js';

/** The state that a job type can look up. Job types are plain objects, so they get it as an argument. */
@Injectable()
export class Repositories {
  constructor(
    readonly datasets: DatasetRepository,
    readonly models: ModelRepository,
    readonly jobs: JobRepository,
    readonly parts: PartRepository,
  ) {}
}
