import type { Warning } from '../../../shared/codes/codes.js';
import { OUT_OF_TIME, TrainingError } from '../data/errors.js';

/** The budget of an automatic search whose spec gives none. An explicit search has no default. */
export const DEFAULT_BUDGET_SECONDS = 60;

/** An explicit search stops its trials at this share of the budget, which leaves the rest for the final fit. */
const EXPLICIT_TRIALS_END = 0.9;

/** The shares of the budget by which the automatic mode's phases end. The job must end within 1.1. */
const PHASE_ENDS = { opening: 0.6, lateOpening: 0.85, sample: 0.4, job: 0.98 };
/** The shares of the budget that one piece of the automatic mode's work may take. */
const DURATIONS = { screeningTrial: 0.3, longestRefit: 0.35, shortestRefit: 0.04 };
/** Costs are estimates, so a trial may run this share of the budget past its phase's end before it is stopped. */
const GRACE = 0.03;
/** The time of what follows the final fit whatever the model: its checks, the summary of its inputs, and storing it. */
const CLOSING_SECONDS = { fixed: 0.7, perCell: 1e-7 };

/** Data with up to this many rows and cells for each second of the budget is screened on every fold. */
const ALL_FOLDS_PER_SECOND = { rows: 100, cells: 5000 };
/** One screening fit gets at most this many rows and cells for each second of the budget. */
const ONE_FIT_PER_SECOND = { rows: 400, cells: 50_000 };
const MIN_SCREENING_ROWS = 1000;
/** No fit could use more cells than this, and merely splitting and summarising a larger table would eat the budget. */
const USABLE_CELLS = { perSecond: 750_000, least: 50_000_000 };

/** When a trial is stopped. By default it runs to its end. */
export interface TimeLimit {
  /** A reading of the job's `BudgetClock`. */
  untilSeconds?: number;
  /** Seconds from the trial's own start. */
  maxSeconds?: number;
}

/**
 * Tells how much of the budget is spent, during one step of a job. Time between steps does not count: the server's
 * `JobClock` stores the total of the earlier steps. It is plain data, so it can be sent to a runner.
 */
export interface BudgetClock {
  /** When the job would have started had it never waited, in epoch milliseconds. */
  zeroAt: number;
}

export const resumeClock = (spentSeconds: number): BudgetClock => ({ zeroAt: Date.now() - 1000 * spentSeconds });

export const readClock = ({ zeroAt }: BudgetClock): number => (Date.now() - zeroAt) / 1000;

/** Starts a trial's time. The returned function throws once the trial is past its limit. */
export function watchTimeLimit(clock: BudgetClock, limit: TimeLimit = {}): () => void {
  const { untilSeconds = Infinity, maxSeconds = Infinity } = limit;
  const deadline = Math.min(untilSeconds, readClock(clock) + maxSeconds);
  return () => {
    if (readClock(clock) > deadline)
      throw new TrainingError(OUT_OF_TIME, 'The time budget had no room for this trial.');
  };
}

export const explicitTimeLimit = (budgetSeconds: number): TimeLimit => ({
  untilSeconds: EXPLICIT_TRIALS_END * budgetSeconds,
});

interface TableSize {
  rowCount: number;
  width: number;
}

/** How the automatic mode divides its budget among the portfolio, exploration, promotion and the refit. */
export class AutomaticSchedule {
  constructor(readonly budgetSeconds: number) {}

  /** The most rows that data of this width may have to be screened on every fold, and the most in one screening fit. */
  screeningRows(width: number): { allFolds: number; oneFit: number } {
    const affordable = ({ rows, cells }: { rows: number; cells: number }): number =>
      Math.max(MIN_SCREENING_ROWS, Math.min(rows * this.budgetSeconds, (cells * this.budgetSeconds) / width));
    return { allFolds: affordable(ALL_FOLDS_PER_SECOND), oneFit: Math.ceil(affordable(ONE_FIT_PER_SECOND)) };
  }

  usableRows(width: number): number {
    return Math.ceil(Math.max(USABLE_CELLS.least, USABLE_CELLS.perSecond * this.budgetSeconds) / width);
  }

  /** A table that took long to load still gets more than its first trial. */
  openingEnd(spentSeconds: number): number {
    const share = spentSeconds / this.budgetSeconds + DURATIONS.screeningTrial;
    return Math.min(PHASE_ENDS.lateOpening, Math.max(PHASE_ENDS.opening, share)) * this.budgetSeconds;
  }

  /** Screening on a sample ends early, because most is gained by more rows. */
  get sampleEnd(): number {
    return PHASE_ENDS.sample * this.budgetSeconds;
  }

  /** When all trials must end, if the refit would like `refitSeconds`. */
  searchEnd(refitSeconds: number, { rowCount, width }: TableSize): number {
    const { budgetSeconds } = this;
    const closing = CLOSING_SECONDS.fixed + CLOSING_SECONDS.perCell * rowCount * width;
    return PHASE_ENDS.job * budgetSeconds - closing - Math.min(refitSeconds, DURATIONS.longestRefit * budgetSeconds);
  }

  /** The time that is left for the refit. A search that ran late still gets a little. */
  refitSeconds(spentSeconds: number, size: TableSize): number {
    return Math.max(DURATIONS.shortestRefit * this.budgetSeconds, this.searchEnd(0, size) - spentSeconds);
  }

  /** The limit of a trial that should be done by `endSeconds` on the clock. */
  limitAt(endSeconds: number): TimeLimit {
    return { untilSeconds: endSeconds + GRACE * this.budgetSeconds };
  }

  screeningLimit(endSeconds: number): TimeLimit {
    return { ...this.limitAt(endSeconds), maxSeconds: DURATIONS.screeningTrial * this.budgetSeconds };
  }
}

export function cutShortWarnings(cancelledTrials: number, allTrials: number): Warning[] {
  const message = `The time budget had no room for ${cancelledTrials} of the ${allTrials} trials. Raise search.timeBudgetSeconds for a fuller search.`;
  return cancelledTrials > allTrials / 3 ? [{ code: 'search_cut_short', message }] : [];
}
