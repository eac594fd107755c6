import type { ColumnSchema } from '../data/frame.js';
import type { Expression } from '../expressions/index.js';

export type Params = Record<string, unknown>;

/** A stage or an estimator of the catalog. */
export interface Component {
  type: string;
  params: Params;
}

export interface DerivedColumn extends ColumnSchema {
  expression: Expression;
  /** The columns in the expression. A derived one comes earlier in the list. */
  reads: string[];
}

export interface GroupColumn extends ColumnSchema {
  /** The column that gets the credit in feature importances, where that is another. */
  source?: string;
}

/** Columns that go through stages together, before all groups are assembled. */
export interface FeatureGroup {
  columns: GroupColumn[];
  stages: Component[];
}

export const BALANCES = ['undersample', 'oversample', 'weights'] as const;
export type Balance = (typeof BALANCES)[number];

/** The answer may only rise with a column, or only fall. */
export type Direction = 1 | -1;

/** Everything that decides what is fitted, besides the rows and the seed. */
export interface PipelineSpec {
  derived: DerivedColumn[];
  groups: FeatureGroup[];
  /** On the assembled vector. */
  stages: Component[];
  estimator: Component;
  /** Whether any stage is the user's. */
  hasOwnStages: boolean;
  /** Each of these columns is in one group, which has no stages. */
  directions?: [column: string, direction: Direction][];
  weightCol?: string;
  offsetCol?: string;
  balance?: Balance;
  targetTransform?: 'log1p';
  /** Predictions are multiplied by this, to correct the bias from the log scale or from `targetMin`. */
  targetScale?: number;
  /** Predictions below this are raised to it. */
  targetMin?: number;
}
