import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { DatasetDto, Lineage } from '../../state/datasets/dataset.dto.js';
import type { JobDto } from '../../state/jobs/job.dto.js';
import type { AliasDto } from '../../state/models/model.dto.js';
import { redactNotices } from '../../state/lifecycle/notices.js';
import { DatasetRepository } from '../../state/datasets/dataset.repository.js';
import { findJobType } from '../../state/job-types/job-types.js';

const WITHHELD = 'The message may quote cells, so only a key with the scope read is shown it.';
/** These errors are raised before any dataset is read, so they cannot quote cells. */
const ABOUT_THE_REQUEST = new Set(['invalid_body', 'invalid_query', 'webhook_not_allowed']);

/** `dataset_failed` repeats the dataset's error, and `breaks_callers` names classes. */
const QUOTING_CELLS = new Set(['dataset_failed', 'breaks_callers']);

interface ProblemDto {
  status: number;
  code: string;
  detail: string;
}

/** The fields by which a job's request names its datasets. */
interface JobInputs {
  type?: unknown;
  datasetId?: string;
  split?: { testDatasetId?: string };
}

/** A PIVOT names columns after values, and a batch prediction names its probabilities after classes. */
const namesColumnsAfterCells = (lineage: Lineage): boolean =>
  lineage.operation === 'score' || (lineage.operation === 'derive' && /(?<!un)pivot/i.test(lineage.sql));

const everything = (): boolean => true;

const redactAlias = ({ warnings, ...alias }: AliasDto): AliasDto => ({
  ...alias,
  warnings: warnings && redactNotices({ warnings, error: null }, WITHHELD).warnings,
});

/** Redacts cell values from every dataset, job, alias and error that a `write` route sends to a key without `read`. */
@Injectable()
export class CellGuard implements OnModuleInit {
  constructor(
    private readonly datasets: DatasetRepository,
    private readonly host: HttpAdapterHost,
  ) {}

  onModuleInit(): void {
    this.host.httpAdapter
      .getInstance<FastifyInstance>()
      .addHook('preSerialization', (request, _reply, answer, done) => {
        if (!request.isWriteOnly || typeof answer !== 'object' || answer === null) return done(null, answer);
        this.redact(answer, request).then((redacted) => done(null, redacted), done);
      });
  }

  private async redact(answer: object, request: FastifyRequest): Promise<object> {
    if ('lineage' in answer) return this.redactDataset(answer as DatasetDto);
    if ('spec' in answer) return this.redactJob(answer as JobDto);
    if ('alias' in answer) return redactAlias(answer as AliasDto);
    return 'detail' in answer ? this.redactProblem(answer as ProblemDto, request) : answer;
  }

  private async redactDataset(dataset: DatasetDto): Promise<DatasetDto> {
    // An upload's response is not redacted, because it goes only to the key that sent the file.
    if (dataset.lineage.operation === 'upload') return dataset;
    return (await this.mayHaveCellsAsNames([dataset.id]))
      ? { ...dataset, columns: [], ...redactNotices(dataset, WITHHELD, everything) }
      : { ...dataset, ...redactNotices(dataset, WITHHELD) };
  }

  private async redactJob(job: JobDto): Promise<JobDto> {
    const isPrivate = (await this.mayMeetCellsAsNames(job.spec)) ? everything : undefined;
    return { ...job, ...redactNotices(job, WITHHELD, isPrivate) };
  }

  /** Validation errors can reveal only column names. */
  private async redactProblem(problem: ProblemDto, { params, body }: FastifyRequest): Promise<ProblemDto> {
    const mayNameColumns = problem.status === 422 && !ABOUT_THE_REQUEST.has(problem.code);
    const inputs = { datasetId: (params as { id?: string }).id, ...(body as JobInputs | undefined) };
    const isPrivate = QUOTING_CELLS.has(problem.code) || (mayNameColumns && (await this.mayMeetCellsAsNames(inputs)));
    return isPrivate ? { ...problem, detail: WITHHELD } : problem;
  }

  /** A job that reads a model also sees the names of the model's classes and inputs. */
  private async mayMeetCellsAsNames({ type, datasetId, split }: JobInputs): Promise<boolean> {
    const ids = [datasetId, split?.testDatasetId].filter((id) => typeof id === 'string');
    return findJobType(type)?.readsModels === true || this.mayHaveCellsAsNames(ids);
  }

  /** Follows the lineage back to the uploads. Returns true for a dataset that is deleted or cannot be looked up. */
  private async mayHaveCellsAsNames(ids: string[]): Promise<boolean> {
    const ancestors = new Set(ids);
    for (const id of ancestors) {
      const lineage = await this.datasets.findLineage(id).catch(() => null);
      if (!lineage || namesColumnsAfterCells(lineage)) return true;
      for (const parent of lineage.parents) ancestors.add(parent);
    }
    return false;
  }
}
