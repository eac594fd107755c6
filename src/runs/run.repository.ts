import { Injectable } from '@nestjs/common';
import { OPEN_STATUSES, searchProgress, type Notice } from '../jobs/lifecycle/job-state.js';
import { JobRepository } from '../jobs/lifecycle/job.repository.js';
import type { Metrics } from '../ml/metrics/metric-names.js';
import type { TrialResult } from '../ml/selection/cross-validation.js';
import type { FinalFit } from '../ml/selection/final-fit.js';
import type { Trial } from '../ml/selection/trials.js';
import { Database, fromJson, toJson, Prisma, type Run, type Transaction } from '../platform/database/database.js';
import type { RunWithMetrics } from './run.dto.js';

/** Of equal scores the earlier trial wins, so the order in which workers finish does not matter. */
export const BEST_FIRST: Prisma.RunOrderByWithRelationInput[] = [
  { score: { sort: 'desc', nulls: 'last' } },
  { number: 'asc' },
];

export function trialOf({ candidate, estimator, params }: Run): Trial {
  return { candidate, estimator, params: fromJson(params) };
}

const trialColumns = ({ candidate, estimator, params }: Trial) => ({ candidate, estimator, params: toJson(params) });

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

  trialsBestFirst(jobId: string): Promise<RunWithMetrics[]> {
    return this.database.run.findMany({
      where: { jobId, kind: 'trial' },
      orderBy: BEST_FIRST,
      include: { metrics: true },
    });
  }

  async addTrials(jobId: string, trials: readonly Trial[]): Promise<void> {
    await this.changeTrials(jobId, async (transaction) => {
      const data = trials.map((trial, index) => ({
        jobId,
        kind: 'trial' as const,
        number: index + 1,
        ...trialColumns(trial),
      }));
      await transaction.run.createMany({ data, skipDuplicates: true });
    });
  }

  /** Returns nothing when the trial has ended already. */
  async startTrial(id: string): Promise<Run | undefined> {
    const where = { id, status: { in: OPEN_STATUSES } };
    return (await this.database.run.updateManyAndReturn({ where, data: { status: 'running' } })).at(0);
  }

  finishTrial(jobId: string, id: string, result: TrialResult): Promise<void> {
    const { score, metrics, deviations, foldMetrics, baseline, evaluation, timings, warnings } = result;
    return this.endTrial(jobId, id, {
      status: 'succeeded',
      score,
      metrics: metricRows(metrics, deviations),
      metricsOn: 'validation',
      foldMetrics,
      baseline,
      evaluation,
      timings,
      warnings: toJson(warnings),
    });
  }

  failTrial(jobId: string, id: string, error: Notice): Promise<void> {
    return this.endTrial(jobId, id, { status: 'failed', error });
  }

  /** Stores the final fit and the parameters that it used, and returns the run's id. */
  async addFinalFit(transaction: Transaction, jobId: string, trial: Trial, fit: FinalFit): Promise<string> {
    const { metrics, metricsOn, baseline, details, evaluation, timings, warnings } = fit;
    const outcome = {
      metrics: metricRows(metrics),
      metricsOn,
      baseline,
      details,
      evaluation,
      timings,
      warnings: toJson(warnings),
    };
    const data = { jobId, kind: 'final', number: 1, status: 'succeeded', ...trialColumns(trial), ...outcome } as const;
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

  private async changeTrials(jobId: string, change: (transaction: Transaction) => Promise<void>): Promise<void> {
    await this.jobs.change(jobId, async (transaction) => {
      await change(transaction);
      const total = await transaction.run.count({ where: { jobId } });
      const open = await transaction.run.count({ where: { jobId, status: { in: OPEN_STATUSES } } });
      return { progress: searchProgress(total - open, total) };
    });
  }
}
