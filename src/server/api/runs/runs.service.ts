import { Injectable } from '@nestjs/common';
import type { MetricName } from '../../../compute/ml/evaluation/metrics/metric-names.js';
import { fromJson } from '../../platform/database/rows.js';
import { toPage, type Page } from '../../platform/database/pagination.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import { toRunDto, type Leaderboard, type RunDto, type RunQuery } from '../../state/runs/run.dto.js';
import { JobRepository } from '../../state/lifecycle/job.repository.js';
import { RunReader } from '../../state/jobs/run.reader.js';

@Injectable()
export class RunsService {
  constructor(
    private readonly jobs: JobRepository,
    private readonly runs: RunReader,
  ) {}

  async list({ jobId, kind, limit, cursor }: RunQuery): Promise<Page<RunDto>> {
    if (jobId && !(await this.jobs.find(jobId))) throw notFound('job', jobId);
    const skip = Number(cursor ?? 0);
    const runs = await this.runs.list({ jobId, kind }, { skip, take: limit + 1 });
    return toPage(runs.map(toRunDto), limit, () => String(skip + limit));
  }

  async leaderboard(jobId: string): Promise<Leaderboard> {
    const job = await this.jobs.find(jobId);
    if (!job) throw notFound('job', jobId);
    const { metric } = fromJson<{ metric?: MetricName }>(job.spec);
    if (job.type !== 'tune' || !metric)
      throw new Problem(409, 'not_a_search', `Only a tune job has a leaderboard, and this is of type ${job.type}.`);
    const trials = await this.runs.list({ jobId, kind: 'trial' });
    const items = trials.map(toRunDto).map(({ id, status, rung, estimator, params, ...run }, at) => {
      const figures = {
        mean: run.metrics[metric] ?? null,
        deviation: run.metricDeviations[metric] ?? null,
        folds: run.foldMetrics.length,
      };
      return {
        rank: at + 1,
        runId: id,
        status,
        rung,
        estimator,
        params,
        ...figures,
        fitSeconds: run.timings?.fitSeconds ?? null,
      };
    });
    return { metric, items };
  }

  async get(id: string): Promise<RunDto> {
    const run = await this.runs.find(id);
    if (!run) throw notFound('run', id);
    return toRunDto(run);
  }
}
