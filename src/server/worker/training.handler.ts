import { Injectable } from '@nestjs/common';
import { join } from 'node:path';
import { isOpen, type Notice } from '../state/lifecycle/job-state.js';
import { JobClock } from '../state/lifecycle/job.clock.js';
import { JobDispatcher } from '../state/jobs/job.dispatcher.js';
import { budgetOf, isAutomatic } from '../../compute/ml/spec/families.js';
import { OUT_OF_TIME, TrainingError } from '../../compute/ml/data/errors.js';
import type { NextStep, Outcome } from '../../compute/ml/tuning/history.js';
import { Search } from '../../compute/ml/tuning/strategies/explicit/search.js';
import { trialOf } from '../../compute/ml/tuning/trials.js';
import { fromJson, type Job } from '../platform/database/rows.js';
import { Scratch } from '../platform/host/scratch.js';
import { objectKeys, ObjectStore } from '../platform/store/object-store.js';
import { outcomeOf, RunRepository } from '../state/runs/run.repository.js';
import type { JobHandler } from './job-handler.js';
import { ModelPublisher } from './model.publisher.js';
import { Trainings, type Training } from './training.js';
import type { Failure } from '../../shared/codes/codes.js';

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

  private onTheClock({ id, spec }: Job, work: () => Promise<void>): Promise<void> {
    return budgetOf(fromJson(spec)) === undefined ? work() : this.clock.whileRunning(id, work);
  }

  private async takeNextStep(job: Job, signal: AbortSignal): Promise<void> {
    const training = await this.trainings.of(job);
    const { experiment } = training;
    if (job.type === 'train') {
      return this.publisher.fitAndPublish(
        training,
        { choice: { members: [{ trial: trialOf(experiment, 0), weight: 1 }] } },
        [],
        signal,
      );
    }
    const trials = await this.runs.trials(job.id);
    if (trials.some(isOpen)) return this.dispatcher.dispatch(job);

    const history = trials.map(outcomeOf);
    const search = isAutomatic(experiment.spec) ? undefined : new Search(experiment);
    const step =
      search?.next({ history, elapsedSeconds: job.spentSeconds }) ??
      (await this.planAutomatically(training, history, signal));
    if ('trials' in step) {
      await this.runs.addTrials(job.id, trials.length, step.trials, {
        trials: search?.trialCount,
        seconds: budgetOf(experiment.spec),
      });
      return this.dispatcher.dispatch(job);
    }
    if (step.finalists.length === 0) {
      const { code, message } = fromJson<Failure>(trials[0].error);
      throw new TrainingError(code, `No trial succeeded. ${message}`);
    }
    const [{ runId, trial, metrics }] = step.finalists;
    if (search)
      return this.publisher.fitAndPublish(
        training,
        { choice: { members: [{ runId, trial, weight: 1 }], validation: metrics } },
        trials,
        signal,
      );
    return this.store.withFiles(
      step.finalists.map((finalist) => objectKeys.scores(finalist.runId)),
      (paths) =>
        this.publisher.fitAndPublish(
          training,
          { finalists: step.finalists.map((finalist, at) => ({ ...finalist, scoresPath: paths[at] })) },
          trials,
          signal,
        ),
    );
  }

  private async runTrial(job: Job, runId: string, signal: AbortSignal): Promise<void> {
    const trial = await this.runs.startTrial(runId);
    if (!trial) return;
    if (job.spentSeconds > (trial.effort?.untilSeconds ?? Infinity)) {
      throw new TrainingError(OUT_OF_TIME, 'The time budget had no room for this trial.');
    }
    const { experiment, runners, withInput } = await this.trainings.of(job);
    const result = await this.scratch.withFolder(async (folder) => {
      const scoresPath = isAutomatic(experiment.spec) ? join(folder, 'scores') : undefined;
      const output = await withInput((input) => runners.run('trial', { ...input, trial, scoresPath }, { signal }));
      if (scoresPath) await this.store.putFile(objectKeys.scores(runId), scoresPath);
      return output;
    });
    await this.runs.finishTrial(job.id, runId, result);
  }

  failSubtask(job: Job, runId: string, reason: Notice): Promise<void> {
    return this.runs.failTrial(job.id, runId, reason);
  }

  private planAutomatically(
    { runners, withInput }: Training,
    history: Outcome[],
    signal: AbortSignal,
  ): Promise<NextStep> {
    return withInput((input) => runners.run('plan', { ...input, history }, { signal }));
  }
}
