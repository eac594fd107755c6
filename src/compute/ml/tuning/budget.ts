import type { Warning } from '../../../shared/codes/codes.js';
import { OUT_OF_TIME, TrainingError } from '../data/errors.js';

/** The budget of an automatic search whose spec gives none. An explicit search has no default. */
export const DEFAULT_BUDGET_SECONDS = 60;

/** An explicit search stops its trials at this share of the budget, which leaves the rest for the final fit. */
const EXPLICIT_TRIALS_END = 0.9;

/** The shares of the budget at which the automatic mode's phases end. The job aims to end within 1.25. */
const PHASE_ENDS = { portfolio: 0.65, exploreThenPromote: 0.45, exploreOnly: 0.7, promote: 0.82, refit: 1.08 };
/** The shares of the budget that one piece of the automatic mode's work may take. */
const DURATIONS = { screeningTrial: 0.25, plannedRefit: 0.3, shortestRefit: 0.1 };
/** Costs are estimates, so a trial may run this share of the budget past its phase's end before it is stopped. */
const GRACE = { explore: DURATIONS.screeningTrial / 3, promote: 0.05 };

/** Data with up to this many rows and cells for each second of the budget is screened on every fold. */
const ALL_FOLDS_PER_SECOND = { rows: 100, cells: 5000 };
/** One screening fit gets at most this many rows and cells for each second of the budget. */
const ONE_FIT_PER_SECOND = { rows: 400, cells: 50_000 };
const MIN_SCREENING_ROWS = 1000;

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

/** A phase plans trials that should be done by `endSeconds` on the clock, and gives each of them `limit`. */
export interface Phase {
  endSeconds: number;
  limit: TimeLimit;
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

  get portfolio(): Phase {
    return this.screeningPhase(PHASE_ENDS.portfolio, 0);
  }

  /** Exploration ends sooner when it must leave time for promotion. */
  exploration(willPromote: boolean): Phase {
    return this.screeningPhase(willPromote ? PHASE_ENDS.exploreThenPromote : PHASE_ENDS.exploreOnly, GRACE.explore);
  }

  get promotion(): Phase {
    return this.phase(PHASE_ENDS.promote, GRACE.promote);
  }

  /** No more trials are promoted than could all be refitted in this time. */
  get plannedRefitSeconds(): number {
    return DURATIONS.plannedRefit * this.budgetSeconds;
  }

  /** The time that is left for the refit. A search that ran late still gets a little. */
  refitSeconds(spentSeconds: number): number {
    const { budgetSeconds } = this;
    return Math.max(DURATIONS.shortestRefit * budgetSeconds, PHASE_ENDS.refit * budgetSeconds - spentSeconds);
  }

  private phase(end: number, grace: number): Phase {
    return { endSeconds: end * this.budgetSeconds, limit: { untilSeconds: (end + grace) * this.budgetSeconds } };
  }

  private screeningPhase(end: number, grace: number): Phase {
    const { endSeconds, limit } = this.phase(end, grace);
    return { endSeconds, limit: { ...limit, maxSeconds: DURATIONS.screeningTrial * this.budgetSeconds } };
  }
}

export function cutShortWarnings(cancelledTrials: number, allTrials: number): Warning[] {
  const message = `The time budget had no room for ${cancelledTrials} of the ${allTrials} trials. Raise search.timeBudgetSeconds for a fuller search.`;
  return cancelledTrials > allTrials / 3 ? [{ code: 'search_cut_short', message }] : [];
}

export function sampledFitWarnings(fittedRows: number, allRows: number): Warning[] {
  const message = `The time budget allowed the final fit ${fittedRows} of the ${allRows} training rows. Raise search.timeBudgetSeconds to use all.`;
  return fittedRows < allRows ? [{ code: 'fitted_on_sample', message }] : [];
}
