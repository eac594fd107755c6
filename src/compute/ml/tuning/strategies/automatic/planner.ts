import { limits } from '../../../../../shared/limits.js';
import type { Params } from '../../../pipeline/pipeline-spec.js';
import { deriveSeed, Random } from '../../../data/random.js';
import type { NextStep, Outcome, SearchState } from '../../history.js';
import { drawNearBest } from '../../tpe.js';
import { validationOf } from '../../partition.js';
import { trialOf, type Effort, type Trial } from '../../trials.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { Facts } from './facts.js';
import { FAMILIES } from '../../../spec/families.js';
import { errorIn, guideOf } from './guide.js';
import { portfolioFor, type Prospect } from './portfolio.js';
import { fitSecondsOn, refitSecondsOn } from './refit.js';

/** Shares of the budget: when each phase must have ended, and the most that one screening trial or the refit may take. */
const SHARES = {
  portfolio: 0.65,
  exploreThenPromote: 0.45,
  exploreOnly: 0.7,
  promoted: 0.82,
  oneTrial: 0.25,
  refit: 0.3,
};
/** For each second of budget: the most that is screened on every fold, and the most in one screening fit. */
const ALL_FOLDS = { rows: 100, cells: 5000 };
const ONE_FIT = { rows: 400, cells: 50_000, leastRows: 1000 };
const BATCH = 3;
/** Exploring ends after this many trials in a row that lower the best error by less than this share. */
const STALL = { trials: 12, gain: 0.003 };
/** A family is explored further, or joins the finalists, while its best error is within this factor of the best. */
const CONTENDING = { explore: 1.15, blend: 1.6 };
const PROMOTED = 6;
const FINALISTS = { all: 14, ofFamily: 4 };

/**
 * The automatic search, as successive halving in two rungs. Rung 0 screens a portfolio cheaply and explores around its
 * best. Rung 1 gives the survivors more folds and all rows. Small data has every fold from the start, and no rung 1.
 */
export class Planner {
  private readonly screening: Required<Pick<Effort, 'folds' | 'maxRows'>>;
  private readonly folds: number;
  /** The rows of one fit, when a fold is not thinned. */
  private readonly foldRows: number;
  private readonly prospects: Prospect[];

  constructor(
    private readonly experiment: Experiment,
    private readonly facts: Facts,
    private readonly state: SearchState,
  ) {
    const { rowCount, width, budget } = facts;
    const { folds, trainRatio } = validationOf(experiment);
    this.folds = trainRatio ? 1 : folds;
    this.foldRows = Math.ceil(rowCount * (trainRatio ?? 1 - 1 / folds));
    const isSmall =
      rowCount <= Math.max(ONE_FIT.leastRows, Math.min(ALL_FOLDS.rows * budget, (ALL_FOLDS.cells * budget) / width));
    const maxRows = Math.ceil(
      Math.max(ONE_FIT.leastRows, Math.min(ONE_FIT.rows * budget, (ONE_FIT.cells * budget) / width)),
    );
    this.screening = { folds: isSmall ? this.folds : 1, maxRows };
    this.prospects = portfolioFor(facts, Math.min(maxRows, this.foldRows));
  }

  next(): NextStep {
    const { history } = this.state;
    const room = this.maxTrials - history.length;
    if (history.length === 0) return { trials: this.portfolio().slice(0, room) };
    const [screened, promoted] = [0, 1].map((rung) =>
      this.bestFirst(history.filter(({ trial }) => (trial.effort?.rung ?? 0) === rung)),
    );
    const firstPromoted = history.find(({ trial }) => trial.effort?.rung === 1);
    // The first to be promoted was the best. If it ran out of time, only the screening compares it with the rest.
    if (firstPromoted) return { finalists: this.finalists(firstPromoted.cost ? promoted : screened) };
    if (screened.length === 0) return { finalists: [] };
    const explored = this.explore(screened).slice(0, room);
    const trials = explored.length > 0 ? explored : this.promote(screened);
    return trials.length > 0 && trials.length <= room ? { trials } : { finalists: this.finalists(screened) };
  }

  private get maxTrials(): number {
    const { spec } = this.experiment;
    return Math.min(limits.MAX_TRIALS, (spec.type === 'tune' ? spec.search?.maxTrials : undefined) ?? Infinity);
  }

  private get hasSecondRung(): boolean {
    return this.screening.folds < this.folds || this.screening.maxRows < this.foldRows;
  }

  private errorOf({ metrics }: Outcome): number {
    return errorIn(metrics, guideOf(this.experiment));
  }

  private bestFirst(outcomes: readonly Outcome[]): Outcome[] {
    return outcomes.filter(({ cost }) => cost).sort((a, b) => this.errorOf(a) - this.errorOf(b) || 0);
  }

  private screeningTrial({ family }: Prospect, params: Params, share: number): Trial {
    const { budget } = this.facts;
    const effort = { ...this.screening, untilSeconds: share * budget, maxSeconds: SHARES.oneTrial * budget };
    return { ...trialOf(this.experiment, FAMILIES.indexOf(family), params), effort };
  }

  /** Every family's first start comes before any second one. The first trial has no time limit, so that there is always a model. */
  private portfolio(): Trial[] {
    const trials = this.prospects
      .flatMap((prospect) =>
        prospect.starts.map((params, turn) => ({
          turn,
          trial: this.screeningTrial(prospect, params, SHARES.portfolio),
        })),
      )
      .sort((a, b) => a.turn - b.turn)
      .map(({ trial }) => trial);
    return trials.with(0, { ...trials[0], effort: this.screening });
  }

  private hasStalled(): boolean {
    const errors = this.state.history.map((outcome) => this.errorOf(outcome));
    const explored = errors.length - this.prospects.flatMap(({ starts }) => starts).length;
    const best = Math.min(...errors);
    return (
      best === 0 || (explored >= STALL.trials && best > (1 - STALL.gain) * Math.min(...errors.slice(0, -STALL.trials)))
    );
  }

  /** The leading family gets every other trial, and the other contenders take turns. */
  private explore(screened: readonly Outcome[]): Trial[] {
    const { history, elapsedSeconds } = this.state;
    const share = this.hasSecondRung ? SHARES.exploreThenPromote : SHARES.exploreOnly;
    let secondsLeft = share * this.facts.budget - elapsedSeconds;
    if (this.hasStalled()) return [];
    const leaders = bestOfEachFamily(screened).filter(
      (leader, rank) => rank < 2 || this.errorOf(leader) <= CONTENDING.explore * this.errorOf(screened[0]),
    );
    const random = new Random(deriveSeed(this.experiment.spec.seed, 100 + history.length));
    const trials: Trial[] = [];
    for (let turn = history.length; trials.length < BATCH && turn < history.length + 2 * leaders.length; turn++) {
      const leader = leaders[turn % 2 === 0 || leaders.length === 1 ? 0 : 1 + ((turn >> 1) % (leaders.length - 1))];
      const prospect = this.prospects.find(({ family }) => family === FAMILIES[leader.trial.candidate]);
      const seconds = (leader.cost?.seconds ?? Infinity) * this.screening.folds;
      if (!prospect || seconds > secondsLeft) continue;
      const relatives = history.filter(({ trial }) => trial.candidate === leader.trial.candidate);
      const tried = [...relatives.map(({ trial }) => trial), ...trials].map(({ params }) => params);
      const isNew = (setting: Params): boolean =>
        !tried.some((params) =>
          Object.entries(setting).every(([name, value]) => String(params[name]) === String(value)),
        );
      const setting = drawNearBest(
        prospect.space,
        relatives.map((outcome) => ({ params: outcome.trial.params, score: -this.errorOf(outcome) })),
        random,
        isNew,
      );
      if (!setting) continue;
      trials.push(this.screeningTrial(prospect, { ...leader.trial.params, ...setting }, share + SHARES.oneTrial / 3));
      secondsLeft -= seconds;
    }
    return trials;
  }

  /** The best of each contending family, which a blend gains most from, and then the next best of any. */
  private contenders(ranked: readonly Outcome[]): Outcome[] {
    const leaders = bestOfEachFamily(ranked).filter(
      (leader) => this.errorOf(leader) <= CONTENDING.blend * this.errorOf(ranked[0]),
    );
    return [...new Set([...ranked.slice(0, 1), ...leaders, ...ranked])];
  }

  private promote(screened: readonly Outcome[]): Trial[] {
    const { rowCount, budget } = this.facts;
    const [best, ...others] = this.contenders(screened).slice(0, PROMOTED);
    const survivors = [best];
    const totalOf = (seconds: (outcome: Outcome) => number): number =>
      survivors.reduce((sum, survivor) => sum + seconds(survivor), 0);
    for (const other of others) {
      if (
        totalOf((survivor) => refitSecondsOn(survivor, rowCount)) + refitSecondsOn(other, rowCount) <=
        SHARES.refit * budget
      )
        survivors.push(other);
    }
    // A tenth is left over, as the estimates are rough.
    const affordable =
      (0.9 * (SHARES.promoted * budget - this.state.elapsedSeconds)) /
      totalOf((survivor) => fitSecondsOn(survivor, this.foldRows));
    const folds = Math.max(1, Math.min(this.folds, Math.floor(affordable)));
    const maxRows = Math.floor(Math.min(1, affordable) * this.foldRows);
    const screenedRows = this.screening.folds * Math.min(this.screening.maxRows, this.foldRows);
    if (!(folds * maxRows >= 1.5 * screenedRows)) return [];
    const effort = {
      rung: 1,
      folds,
      maxRows: affordable < 1 ? maxRows : undefined,
      untilSeconds: (SHARES.promoted + 0.05) * budget,
    };
    return survivors.map(({ trial }) => ({ ...trial, effort }));
  }

  private finalists(ranked: readonly Outcome[]): Outcome[] {
    const placeInFamily = (outcome: Outcome): number =>
      ranked.filter(({ trial }) => trial.candidate === outcome.trial.candidate).indexOf(outcome);
    return this.contenders(ranked)
      .filter((outcome) => placeInFamily(outcome) < FINALISTS.ofFamily)
      .slice(0, FINALISTS.all);
  }
}

function bestOfEachFamily(ranked: readonly Outcome[]): Outcome[] {
  return ranked.filter(
    (outcome) => ranked.find(({ trial }) => trial.candidate === outcome.trial.candidate) === outcome,
  );
}
