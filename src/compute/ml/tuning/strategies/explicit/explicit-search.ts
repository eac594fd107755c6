import type { Experiment } from '../../../spec/experiment.js';
import type { Candidate, TuneSpec } from '../../../spec/training-spec.js';
import { readClock } from '../../budget.js';
import type { ModelChoice } from '../../model-choice.js';
import type { ChoiceInput, NextStep, PlanningInput, SearchOutline, SearchStrategy } from '../../search-strategy.js';
import { ExplicitPlanner } from './planner.js';

/** A grid, random or TPE search over the candidates that the user gave. The best trial becomes the model. */
export class ExplicitSearch implements SearchStrategy {
  readonly defaultFolds = 3;
  readonly tunesThreshold = false;
  readonly keepsOutOfFold = false;
  readonly budgetSeconds: number | undefined;

  constructor(private readonly spec: TuneSpec) {
    this.budgetSeconds = spec.search?.timeBudgetSeconds;
  }

  candidates(): Candidate[] {
    return this.spec.candidates ?? [];
  }

  outline(experiment: Experiment): SearchOutline {
    const planner = new ExplicitPlanner(experiment, this.budgetSeconds);
    return { firstTrials: planner.firstTrials(), totalTrials: planner.totalTrials };
  }

  nextStep({ experiment, history, clock }: PlanningInput): Promise<NextStep> {
    return Promise.resolve(new ExplicitPlanner(experiment, this.budgetSeconds).next(history, readClock(clock)));
  }

  addFeatures(experiment: Experiment): Experiment {
    return experiment;
  }

  chooseModel({ finalists: [{ runId, trial, metrics }] }: ChoiceInput): Promise<ModelChoice> {
    return Promise.resolve({ members: [{ runId, trial, weight: 1 }], validation: metrics });
  }
}
