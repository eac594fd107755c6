import type { Frame } from '../data/frame.js';
import type { Metrics } from '../evaluation/metrics/metric-names.js';
import type { Experiment, SearchDefaults } from '../spec/experiment.js';
import type { BudgetClock } from './budget.js';
import type { TrialCost } from './cross-validation.js';
import type { DataFacts } from './data-facts.js';
import type { Member, ModelChoice } from './model-choice.js';
import type { Partition } from './partition.js';
import type { TrialCache } from './trial-cache.js';
import type { Trial } from './trials.js';

/** A trial that has ended. One that failed or ran out of time has no objective, metrics or cost. */
export interface FinishedTrial {
  runId: string;
  trial: Trial;
  /** The mean of the job's metric over the folds, signed so that higher is better. */
  objective?: number;
  metrics: Metrics;
  cost?: TrialCost;
}

/** The next round of trials, or the end of the search with the trials from which the model is chosen. */
export type NextStep =
  | {
      trials: Trial[];
      /** The most trials that the whole search will have, if that is known. Progress is measured against it. */
      totalTrials?: number;
    }
  | { finalists: FinishedTrial[] };

/** What is known of a search before any row is read. */
export interface SearchOutline {
  firstTrials: Trial[];
  totalTrials: number;
}

export interface PlanningInput {
  experiment: Experiment;
  /** The job's trials, in the order in which they were planned. */
  history: readonly FinishedTrial[];
  clock: BudgetClock;
  /** Has a runner load the training rows and summarise them. */
  readDataFacts: () => Promise<DataFacts>;
  /** Has a runner call the strategy's `weigh`. */
  weigh: (finalists: FinishedTrial[]) => Promise<number[]>;
}

export interface WeighingInput {
  experiment: Experiment;
  rows: Partition;
  /** The best comes first. Only a `train` job has none. */
  finalists: readonly FinishedTrial[];
  /** Only a strategy that `keepsOutOfFold` may call this. */
  readOutOfFold: (finalist: FinishedTrial) => Promise<Float64Array>;
  cache: TrialCache;
}

export interface ChoiceInput extends WeighingInput {
  clock: BudgetClock;
  /** Counts the fits that a member would still need. This runner may hold its fold models. */
  missingFits: (member: Member) => number;
}

/**
 * Everything in which one kind of search differs from another. `strategyOf` makes one from a job's spec. A strategy
 * keeps no state between calls, so any worker can take the job's next step.
 */
export interface SearchStrategy extends SearchDefaults {
  /** The job's time budget, if it has one. */
  readonly budgetSeconds: number | undefined;
  /** Whether each trial tunes the decision threshold on its out-of-fold predictions. */
  readonly tunesThreshold: boolean;
  /** Whether each trial's out-of-fold predictions are stored until the job ends. */
  readonly keepsOutOfFold: boolean;

  /** Runs in the API, and throws for a search that cannot be run. Returns nothing if the trials depend on the rows. */
  outline(experiment: Experiment): SearchOutline | undefined;

  /** Runs in the worker, at the start and whenever a round of trials has ended. */
  nextStep(input: PlanningInput): Promise<NextStep>;

  /** Runs in the runner before every task, and adds the strategy's own derived features. */
  addFeatures(experiment: Experiment, frame: Frame): Experiment;

  /** Runs in the runner, and gives the weights that the finalists would have in a blend. */
  weigh?(input: WeighingInput): Promise<number[]>;

  /** Runs in the runner before the final fit. */
  chooseModel(input: ChoiceInput): Promise<ModelChoice>;
}
