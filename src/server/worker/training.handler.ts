import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import { isOpen, type Notice } from '../state/lifecycle/job-state.js';
import { JobClock } from '../state/lifecycle/job.clock.js';
import { JobDispatcher } from '../state/jobs/job.dispatcher.js';
import { TrainingError } from '../../compute/ml/data/errors.js';
import { resumeClock, watchTimeLimit } from '../../compute/ml/tuning/budget.js';
import type { FinishedTrial, SearchStrategy } from '../../compute/ml/tuning/search-strategy.js';
import { strategyOf } from '../../compute/ml/tuning/strategies/choose-strategy.js';
import type { TrainingSpec } from '../../compute/ml/spec/training-spec.js';
import type { SearchResult } from '../../compute/runner/training-tasks.js';
import { fromJson, type Job } from '../platform/database/rows.js';
import { Scratch } from '../platform/host/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import type { RunWithMetrics } from '../state/runs/run.dto.js';
import { finishedTrialOf, RunRepository } from '../state/runs/run.repository.js';
import type { JobHandler } from './job-handler.js';
import { ModelPublisher } from './model.publisher.js';
import { Trainings, type Training } from './training.js';
import type { Failure } from '../../shared/codes/codes.js';

const strategyFor = (job: Job): SearchStrategy => strategyOf(fromJson<TrainingSpec>(job.spec));

/** A `train` job is one final fit. A `tune` job fans out as rounds of trials, and comes back here after each. */
@Injectable()
export class TrainingHandler implements JobHandler {
  constructor(
    private readonly trainings: Trainings,
    private readonly runs: RunRepository,
    private readonly dispatcher: JobDispatcher,
    private readonly clock: JobClock,
    private readonly publisher: ModelPublisher,
    private readonly store: ObjectStore,
    private readonly scratch: Scratch,
  ) {}

  advance(job: Job, signal: AbortSignal): Promise<void> {
    return this.onTheClock(job, () => this.takeNextStep(job, signal));
  }

  runSubtask(job: Job, runId: string, signal: AbortSignal): Promise<void> {
    return this.onTheClock(job, () => this.runTrial(job, runId, signal));
  }

  private onTheClock(job: Job, work: () => Promise<void>): Promise<void> {
    return strategyFor(job).budgetSeconds === undefined ? work() : this.clock.whileRunning(job.id, work);
  }

  private async takeNextStep(job: Job, signal: AbortSignal): Promise<void> {
    const training = await this.trainings.of(job);
    if (job.type === 'train') return this.publisher.fitAndPublish(training, signal);
    const trials = await this.runs.trials(job.id);
    if (trials.some(isOpen)) return this.dispatcher.dispatch(job);

    const { strategy, experiment, clock, runners, withInput } = training;
    const step = await strategy.nextStep({
      experiment,
      history: trials.map(finishedTrialOf),
      clock,
      readDataFacts: () => withInput((input) => runners.run('dataFacts', input, { signal })),
      weigh: (finalists) =>
        this.withSearchResult(training, finalists, (search) =>
          withInput((input) => runners.run('weigh', { ...input, search }, { signal })),
        ),
    });
    if ('finalists' in step) return this.finishSearch(training, step.finalists, trials, signal);
    const extent = { trials: step.totalTrials, seconds: strategy.budgetSeconds };
    await this.runs.addTrials(job.id, trials.length, step.trials, extent);
    return this.dispatcher.dispatch(job);
  }

  private async finishSearch(
    training: Training,
    finalists: FinishedTrial[],
    trials: readonly RunWithMetrics[],
    signal: AbortSignal,
  ): Promise<void> {
    if (finalists.length === 0) {
      const { code, message } = fromJson<Failure>(trials[0].error);
      throw new TrainingError(code, `No trial succeeded. ${message}`);
    }
    await this.withSearchResult(training, finalists, (search) =>
      this.publisher.fitAndPublish(training, signal, search, trials),
    );
  }

  /** Calls `work` while the finalists' out-of-fold predictions are on the local disk. */
  private withSearchResult<Result>(
    { strategy }: Training,
    finalists: FinishedTrial[],
    work: (search: SearchResult) => Promise<Result>,
  ): Promise<Result> {
    const runIds = strategy.keepsOutOfFold ? finalists.map(({ runId }) => runId) : [];
    return this.store.withFiles(runIds.map(objectKeys.outOfFold), (paths) =>
      work({ finalists, outOfFoldPaths: Object.fromEntries(runIds.map((runId, at) => [runId, paths[at]])) }),
    );
  }

  private async runTrial(job: Job, runId: string, signal: AbortSignal): Promise<void> {
    const trial = await this.runs.startTrial(runId);
    if (!trial) return;
    // A trial that is late already is cancelled here, before a runner loads the dataset for it.
    const checkTimeLimit = watchTimeLimit(resumeClock(job.spentSeconds), trial.effort);
    checkTimeLimit();
    const { strategy, runners, withInput } = await this.trainings.of(job);
    const result = await this.scratch.withFolder(async (folder) => {
      const outOfFoldPath = strategy.keepsOutOfFold ? join(folder, 'out-of-fold') : undefined;
      const output = await withInput((input) => runners.run('trial', { ...input, trial, outOfFoldPath }, { signal }));
      if (outOfFoldPath) await this.store.putFile(objectKeys.outOfFold(runId), outOfFoldPath);
      return output;
    });
    await this.runs.finishTrial(job.id, runId, result);
  }

  failSubtask(job: Job, runId: string, reason: Notice): Promise<void> {
    return this.runs.failTrial(job.id, runId, reason);
  }
}
