import type { Metrics } from '../evaluation/metrics/metric-names.js';
import type { HeldOut } from '../evaluation/intervals/conformal.js';
import type { ServingCost } from './serving-cost.js';
import type { Trial } from './trials.js';

export interface Member {
  runId?: string;
  trial: Trial;
  /** The weights of a model's members add up to 1. */
  weight: number;
  /** The mean of the models of this many folds is served, in place of one fit on all rows. */
  foldModels?: number;
  /** Each fit gets a sample of about this many rows, because the time budget has no room for all. */
  maxRows?: number;
}

/** The bounds on what serving may cost, and what the model lost by them. */
export interface Bounds {
  limits: ServingCost;
  /** The validation loss with the bounds and without, if they changed the members or their forms. */
  loss?: { metric: string; bounded: number; unbounded: number; models: { bounded: number; unbounded: number } };
  /** Chooses again for a file that measured over the limits. Returns nothing if no cheaper model is left. */
  tighten(measured: ServingCost): ModelChoice | undefined;
}

/** What the final fit builds: one trial, or a blend with several as its members. The heaviest comes first. */
export interface ModelChoice {
  members: Member[];
  /** Whether several models are averaged on the log scale. */
  inLogs?: boolean;
  temperature?: number;
  threshold?: number;
  /** The metrics on the out-of-fold predictions from which the model was chosen. */
  validation?: Metrics;
  /** Regression: those predictions, which also calibrate its intervals. */
  heldOut?: HeldOut;
  bounds?: Bounds;
}
