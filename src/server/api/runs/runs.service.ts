import { Injectable } from '@nestjs/common';
import type { MetricName } from '../../../compute/ml/evaluation/metrics/metric-names.js';
import { Database, fromJson } from '../../platform/database/database.js';
import { toPage, type Page } from '../../platform/database/pagination.js';
import { notFound, Problem } from '../../platform/errors/problem.js';
import { toRunDto, type Leaderboard, type RunDto, type RunQuery } from '../../state/runs/run.dto.js';
import { BEST_FIRST } from '../../state/runs/run.repository.js';

@Injectable()
export class RunsService {
  constructor(private readonly database: Database) {}

  async list({ jobId, kind, limit, cursor }: RunQuery): Promise<Page<RunDto>> {
    if (jobId && (await this.database.job.count({ where: { id: jobId } })) === 0) throw notFound('job', jobId);
    const skip = Number(cursor ?? 0);
    const runs = await this.database.run.findMany({
      where: { jobId, kind },
      orderBy: [{ jobId: 'desc' }, { kind: 'desc' }, ...BEST_FIRST],
      include: { metrics: true },
      skip,
      take: limit + 1,
    });
    return toPage(runs.map(toRunDto), limit, () => String(skip + limit));
  }

  async leaderboard(jobId: string): Promise<Leaderboard> {
    const job = await this.database.job.findUnique({ where: { id: jobId } });
    if (!job) throw notFound('job', jobId);
    const { metric } = fromJson<{ metric?: MetricName }>(job.spec);
    if (job.type !== 'tune' || !metric)
      throw new Problem(409, 'not_a_search', `Only a tune job has a leaderboard, and this is of type ${job.type}.`);
    const trials = await this.database.run.findMany({
      where: { jobId, kind: 'trial' },
      orderBy: BEST_FIRST,
      include: { metrics: true },
    });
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
    const run = await this.database.run.findUnique({ where: { id }, include: { metrics: true } });
    if (!run) throw notFound('run', id);
    return toRunDto(run);
  }
}
