import type { Metrics } from '../evaluation/metrics/metric-names.js';
import type { TrialCost } from './cross-validation.js';
import type { Trial } from './trials.js';

/** A trial that has ended. One that failed or ran out of time has no score, metrics or cost. */
export interface Outcome {
  runId: string;
  trial: Trial;
  score?: number;
  metrics: Metrics;
  cost?: TrialCost;
}

export interface SearchState {
  /** In the order in which the trials were planned. */
  history: Outcome[];
  /** Of the job's time budget. */
  elapsedSeconds: number;
}

/** More trials, or the end of the search with the trials from which the model is made. */
export type NextStep = { trials: Trial[] } | { finalists: Outcome[] };
