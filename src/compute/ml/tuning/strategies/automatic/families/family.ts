import type { TaskKind } from '../../../../data/task.js';
import type { Component, Params } from '../../../../pipeline/pipeline-spec.js';
import type { EncodingSwitch, TrialEncoding } from '../../../../spec/trial-encoding.js';
import type { DataFacts } from '../../../data-facts.js';
import type { Range, Space } from '../../../space.js';

/** What a family sizes its params by. */
export interface FamilyInput extends DataFacts {
  /** The rows of one screening fit, which are fewer than `rowCount`. */
  fitRows: number;
  /** The time budget, divided by the folds of one screening trial. */
  foldSeconds: number;
}

export interface FamilySearch {
  /** The params of the family's trials in the portfolio, the most promising first. There is at least one. */
  initialParams: Params[];
  /** The space that TPE explores. Params outside it keep the values of the family's best trial. */
  space: Space;
  /** The encoding of the family's first trial. */
  encoding?: TrialEncoding;
  /** Each is tried with the first params, if it changes the features. Later trials keep those that won. */
  switches?: Pick<TrialEncoding, EncodingSwitch>[];
}

/** A kind of estimator that the automatic mode tries. Each family becomes one candidate of the job. */
export interface Family {
  /** The estimator's type in the catalog, for each task that the family supports. */
  estimators: Partial<Record<TaskKind, string>>;
  /** Stages that follow the job's own. */
  stages?: Component[];
  /**
   * The family's place in the portfolio for data without and with a text column. Those that give a good model soonest
   * have the lowest numbers. A family is not tried on the kind of data for which it has no number.
   */
  order: { tabular?: number; text?: number };
  /** Whether the family is worth trying on the data. By default it is. */
  suits?(input: FamilyInput): boolean;
  /** Whether the family extends a trend beyond the training rows. It is then served unless another model is clearly better. */
  extrapolates?: boolean;
  /** Whether a skewed target is also tried on the log scale. */
  triesLogTarget?: boolean;
  /** Whether it also tries the combinations and pairs with which another family leads. */
  borrowsFeatures?: boolean;
  search(input: FamilyInput): FamilySearch;
  /** Whether the mean of all of a trial's fold models is better than one refit. By default it is not. */
  averagesFolds?(params: Params, rounds: number): boolean;
  /** What a fit on more rows has more of. */
  growsBy?: 'rounds' | 'leaves';
  /**
   * An estimator that stops early reports `details.rounds`. This returns the params that replace early stopping in a fit
   * on `rowRatio` times the rows.
   */
  fixRounds?(rounds: number, rowRatio: number): Params;
}

export const SCALING: Component[] = [{ type: 'SoftClipScaler', params: {} }];

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));
export const rounded = (value: number): number => Number(value.toPrecision(3));
export const logRangeAround = (value: number, divisor: number, factor: number): Range => ({
  min: rounded(value / divisor),
  max: rounded(value * factor),
  log: true,
});
