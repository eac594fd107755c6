import { Injectable } from '@nestjs/common';
import { OPEN_STATUSES, type Notice } from '../lifecycle/job-state.js';
import { JobRepository } from '../lifecycle/job.repository.js';
import { searchProgress, type SearchExtent } from '../lifecycle/progress.js';
import { OUT_OF_TIME } from '../../../compute/ml/data/errors.js';
import type { Metrics } from '../../../compute/ml/evaluation/metrics/metric-names.js';
import type { FinishedTrial } from '../../../compute/ml/tuning/search-strategy.js';
import type { TrialResult } from '../../../compute/ml/tuning/cross-validation.js';
import type { FinalFit } from '../../../compute/ml/tuning/final-model/final-fit.js';
import type { Trial } from '../../../compute/ml/tuning/trials.js';
import { Database, Prisma, type Transaction } from '../../platform/database/database.js';
import { fromJson, toJson, type Run } from '../../platform/database/rows.js';
import { metricsOf, type RunWithMetrics } from './run.dto.js';

/** The `score` column holds a trial's objective. The earlier trial wins a tie, whichever worker finished first. */
export const BEST_FIRST: Prisma.RunOrderByWithRelationInput[] = [
  { rung: 'desc' },
  { score: { sort: 'desc', nulls: 'last' } },
  { number: 'asc' },
];

function trialIn({ candidate, estimator, params, effort }: Run): Trial {
  return { candidate, estimator, params: fromJson(params), effort: fromJson(effort) };
}

export function finishedTrialOf(run: RunWithMetrics): FinishedTrial {
  const cost = fromJson<FinishedTrial['cost'] | null>(run.cost) ?? undefined;
  return { runId: run.id, trial: trialIn(run), objective: run.score ?? undefined, metrics: metricsOf(run), cost };
}

function trialColumns({ candidate, estimator, params, effort = {} }: Trial) {
  return { candidate, estimator, params: toJson(params), effort: toJson(effort), rung: effort.rung };
}

function metricRows(
  metrics: Metrics,
  deviations: Record<string, number> = {},
): Prisma.MetricCreateNestedManyWithoutRunInput {
  return {
    createMany: {
      data: Object.entries(metrics).map(([name, value]) => ({ name, value, deviation: deviations[name] })),
    },
  };
}

/** Writes runs, always under the lock of their open job. */
@Injectable()
export class RunRepository {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobRepository,
  ) {}

  trials(jobId: string): Promise<RunWithMetrics[]> {
    return this.database.run.findMany({
      where: { jobId, kind: 'trial' },
      orderBy: { number: 'asc' },
      include: { metrics: true },
    });
  }

  /** Adds a round after the `earlier` trials, unless a second delivery of the step has planned one already. */
  async addTrials(jobId: string, earlier: number, trials: readonly Trial[], extent: SearchExtent): Promise<void> {
    await this.changeTrials(
      jobId,
      async (transaction) => {
        if ((await transaction.run.count({ where: { jobId } })) !== earlier) return;
        const data = trials.map((trial, at) => ({
          jobId,
          kind: 'trial' as const,
          number: earlier + at + 1,
          ...trialColumns(trial),
        }));
        await transaction.run.createMany({ data });
      },
      extent,
    );
  }

  /** Returns nothing when the trial has ended already. */
  async startTrial(id: string): Promise<Trial | undefined> {
    const where = { id, status: { in: OPEN_STATUSES } };
    return (await this.database.run.updateManyAndReturn({ where, data: { status: 'running' } })).map(trialIn).at(0);
  }

  finishTrial(jobId: string, id: string, result: TrialResult): Promise<void> {
    const { objective, metrics, deviations, foldMetrics, baseline, evaluation, cost, details, timings, warnings } =
      result;
    return this.endTrial(jobId, id, {
      status: 'succeeded',
      score: objective,
      metrics: metricRows(metrics, deviations),
      metricsOn: 'validation',
      foldMetrics,
      baseline,
      evaluation,
      cost: toJson(cost),
      details,
      timings,
      warnings: toJson(warnings),
    });
  }

  failTrial(jobId: string, id: string, error: Notice): Promise<void> {
    return this.endTrial(jobId, id, { status: error.code === OUT_OF_TIME ? 'cancelled' : 'failed', error, rung: 0 });
  }

  /** Stores the final fit and the parameters that it used, and returns the run's id. */
  async addFinalFit(transaction: Transaction, jobId: string, fit: FinalFit): Promise<string> {
    const { trial, metrics, metricsOn, baseline, details, evaluation, timings, warnings } = fit;
    const results = {
      metrics: metricRows(metrics),
      metricsOn,
      baseline,
      details,
      evaluation,
      timings,
      warnings: toJson(warnings),
    };
    const data = { jobId, kind: 'final', number: 1, status: 'succeeded', ...trialColumns(trial), ...results } as const;
    const { id } = await transaction.run.create({ data, select: { id: true } });
    const parameters = Object.entries(trial.params).filter(([, value]) => value !== undefined);
    await transaction.bestParameter.createMany({
      data: parameters.map(([name, value]) => ({
        jobId,
        name,
        value: value === null ? Prisma.JsonNull : toJson(value),
      })),
    });
    return id;
  }

  private endTrial(jobId: string, id: string, data: Prisma.RunUpdateInput): Promise<void> {
    return this.changeTrials(jobId, async (transaction) => {
      const isStillOpen = (await transaction.run.count({ where: { id, status: { in: OPEN_STATUSES } } })) > 0;
      if (isStillOpen) await transaction.run.update({ where: { id }, data, select: { id: true } });
    });
  }

  private async changeTrials(
    jobId: string,
    change: (transaction: Transaction) => Promise<void>,
    newExtent?: SearchExtent,
  ): Promise<void> {
    await this.jobs.change(jobId, async (transaction, job) => {
      await change(transaction);
      const total = await transaction.run.count({ where: { jobId } });
      const open = await transaction.run.count({ where: { jobId, status: { in: OPEN_STATUSES } } });
      const extent = newExtent ?? fromJson<SearchExtent>(job.extent);
      return { extent: toJson(extent), progress: searchProgress(job, total - open, total, extent) };
    });
  }
}
