import { limits } from '../../../../../shared/limits.js';
import { deriveSeed, Random } from '../../../data/random.js';
import type { Params } from '../../../pipeline/pipeline-spec.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { AutomaticSchedule, TimeLimit } from '../../budget.js';
import type { DataFacts } from '../../data-facts.js';
import type { FinishedTrial, NextStep } from '../../search-strategy.js';
import { drawNearBest } from '../../tpe.js';
import { trialOf, type Effort, type Trial } from '../../trials.js';
import { extrapolates, portfolioFor, type PortfolioEntry } from './portfolio.js';
import { fitSecondsOn, refitSecondsOn } from './refit.js';
import { lossIn, selectionMetricOf } from './selection-metric.js';

const TRIALS_PER_ROUND = 3;
/** Exploration ends once this many trials in a row have lowered the best loss by less than this share. */
const STALL = { trials: 12, gain: 0.003 };
/** A family is explored, or preferred as a finalist, while its best loss is within this factor of the overall best. */
const CONTENDING = { explore: 1.15, blend: 1.6 };
/** The straight line reaches the final choice whenever its screening loss is within this factor of the best. */
const LINE_CONTENDING = 1.1;
const MAX_PROMOTED = 6;
/** Promotion is skipped unless it multiplies the rows that a trial fits, over all its folds, by at least this much. */
const MIN_PROMOTION_GROWTH = 1.5;
const MAX_FINALISTS = { all: 14, ofFamily: 4 };

/**
 * Plans the automatic search as successive halving in two rungs. Rung 0 screens the portfolio cheaply and explores around
 * its best trials. Rung 1 gives the best of those more folds and rows. Small data gets every fold at once, and no rung 1.
 */
export class AutomaticPlanner {
  private readonly screening: Required<Pick<Effort, 'folds' | 'maxRows'>>;
  private readonly folds: number;
  /** The rows of one fit, when its fold is not subsampled. */
  private readonly foldRows: number;
  private readonly portfolio: PortfolioEntry[];

  constructor(
    private readonly experiment: Experiment,
    private readonly facts: DataFacts,
    private readonly schedule: AutomaticSchedule,
  ) {
    const { folds, trainRatio } = experiment.validation;
    this.folds = trainRatio ? 1 : folds;
    this.foldRows = Math.ceil(facts.rowCount * (trainRatio ?? 1 - 1 / folds));
    const { allFolds, oneFit } = schedule.screeningRows(facts.width);
    this.screening = { folds: facts.rowCount <= allFolds ? this.folds : 1, maxRows: oneFit };
    const fitRows = Math.min(oneFit, this.foldRows);
    this.portfolio = portfolioFor({ ...facts, fitRows, budgetSeconds: schedule.budgetSeconds });
  }

  next(history: readonly FinishedTrial[], spentSeconds: number): NextStep {
    const trialsLeft = this.maxTrials - history.length;
    if (history.length === 0) return { trials: this.portfolioTrials().slice(0, trialsLeft) };
    const [screened, promoted] = [0, 1].map((rung) =>
      this.bestFirst(history.filter(({ trial }) => (trial.effort?.rung ?? 0) === rung)),
    );
    const firstPromoted = history.find(({ trial }) => trial.effort?.rung === 1);
    // The best screened trial is promoted first. If it ran out of time, only rung 0 can compare it with the others.
    if (firstPromoted) return { finalists: this.finalists(firstPromoted.cost ? promoted : screened) };
    if (screened.length === 0) return { finalists: [] };
    const explored = this.explore(screened, history, spentSeconds).slice(0, trialsLeft);
    const trials = explored.length > 0 ? explored : this.promote(screened, spentSeconds);
    return trials.length > 0 && trials.length <= trialsLeft ? { trials } : { finalists: this.finalists(screened) };
  }

  private get maxTrials(): number {
    const { spec } = this.experiment;
    return Math.min(limits.MAX_TRIALS, (spec.type === 'tune' ? spec.search?.maxTrials : undefined) ?? Infinity);
  }

  private get hasSecondRung(): boolean {
    return this.screening.folds < this.folds || this.screening.maxRows < this.foldRows;
  }

  private lossOf({ metrics }: FinishedTrial): number {
    return lossIn(metrics, selectionMetricOf(this.experiment.metric, this.facts.task));
  }

  private isLine(candidate: number): boolean {
    return extrapolates(this.facts.task.kind, candidate);
  }

  /** Ranks the trials that succeeded, and drops the others. */
  private bestFirst(trials: readonly FinishedTrial[]): FinishedTrial[] {
    return trials.filter(({ cost }) => cost).sort((a, b) => this.lossOf(a) - this.lossOf(b) || 0);
  }

  private screeningTrial(candidate: number, params: Params, limit: TimeLimit): Trial {
    return { ...trialOf(this.experiment, candidate, params), effort: { ...this.screening, ...limit } };
  }

  /**
   * Every family gets one trial before any gets a second. The first has no time limit, so there is always a model, and
   * neither has the line's first, so the shortest budget still finds a trend.
   */
  private portfolioTrials(): Trial[] {
    const { limit } = this.schedule.portfolio;
    return this.portfolio
      .flatMap(({ candidate, initialParams }) => initialParams.map((params, turn) => ({ candidate, params, turn })))
      .sort((a, b) => a.turn - b.turn)
      .map(({ candidate, params, turn }, at) =>
        this.screeningTrial(candidate, params, at === 0 || (turn === 0 && this.isLine(candidate)) ? {} : limit),
      );
  }

  private hasStalled(history: readonly FinishedTrial[]): boolean {
    const losses = history.map((finished) => this.lossOf(finished));
    const explored = losses.length - this.portfolio.flatMap(({ initialParams }) => initialParams).length;
    const best = Math.min(...losses);
    return (
      best === 0 || (explored >= STALL.trials && best > (1 - STALL.gain) * Math.min(...losses.slice(0, -STALL.trials)))
    );
  }

  /** Draws a round by TPE. The best family gets every other trial, and the other contending families take turns. */
  private explore(
    screened: readonly FinishedTrial[],
    history: readonly FinishedTrial[],
    spentSeconds: number,
  ): Trial[] {
    if (this.hasStalled(history)) return [];
    const { endSeconds, limit } = this.schedule.exploration(this.hasSecondRung);
    let secondsLeft = endSeconds - spentSeconds;
    const leaders = bestOfEachFamily(screened).filter(
      (leader, rank) => rank < 2 || this.lossOf(leader) <= CONTENDING.explore * this.lossOf(screened[0]),
    );
    const random = new Random(deriveSeed(this.experiment.spec.seed, 100 + history.length));
    const trials: Trial[] = [];
    const endTurn = history.length + 2 * leaders.length;
    for (let turn = history.length; trials.length < TRIALS_PER_ROUND && turn < endTurn; turn++) {
      const leader = leaders[turn % 2 === 0 || leaders.length === 1 ? 0 : 1 + ((turn >> 1) % (leaders.length - 1))];
      const { candidate } = leader.trial;
      const space = this.portfolio.find((entry) => entry.candidate === candidate)?.space;
      const seconds = (leader.cost?.seconds ?? Infinity) * this.screening.folds;
      if (!space || seconds > secondsLeft) continue;
      const ofFamily = history.filter(({ trial }) => trial.candidate === candidate);
      const tried = [...ofFamily.map(({ trial }) => trial), ...trials];
      const isNew = (drawn: Params): boolean =>
        !tried.some(({ params }) =>
          Object.entries(drawn).every(([name, value]) => String(params[name]) === String(value)),
        );
      const observations = ofFamily.map((finished) => ({
        params: finished.trial.params,
        objective: -this.lossOf(finished),
      }));
      const params = drawNearBest(space, observations, random, isNew);
      if (!params) continue;
      trials.push(this.screeningTrial(candidate, { ...leader.trial.params, ...params }, limit));
      secondsLeft -= seconds;
    }
    return trials;
  }

  /** Moves the best trial of each contending family to the front, because a blend gains most from diverse members. */
  private diverseFirst(ranked: readonly FinishedTrial[]): FinishedTrial[] {
    const leaders = bestOfEachFamily(ranked).filter(
      (leader) => this.lossOf(leader) <= CONTENDING.blend * this.lossOf(ranked[0]),
    );
    return [...new Set([...ranked.slice(0, 1), ...leaders, ...ranked])];
  }

  /** Plans rung 1, with as many folds and rows as the time allows. */
  private promote(screened: readonly FinishedTrial[], spentSeconds: number): Trial[] {
    const [best] = screened;
    const line = screened.find(
      (finished) =>
        this.isLine(finished.trial.candidate) && this.lossOf(finished) <= LINE_CONTENDING * this.lossOf(best),
    );
    const promoted = [...new Set([best, line ?? best])];
    const others = this.diverseFirst(screened)
      .filter((other) => !promoted.includes(other))
      .slice(0, MAX_PROMOTED - promoted.length);
    let refitSeconds = refitSecondsOn(best, this.facts.rowCount);
    for (const other of others) {
      const withOther = refitSeconds + refitSecondsOn(other, this.facts.rowCount);
      if (withOther > this.schedule.plannedRefitSeconds) continue;
      promoted.push(other);
      refitSeconds = withOther;
    }
    const { endSeconds, limit } = this.schedule.promotion;
    const secondsPerFold = promoted.reduce((sum, finished) => sum + fitSecondsOn(finished, this.foldRows), 0);
    // A tenth of the time is kept in reserve, because the estimates are rough.
    const affordableFolds = (0.9 * (endSeconds - spentSeconds)) / secondsPerFold;
    const folds = Math.max(1, Math.min(this.folds, Math.floor(affordableFolds)));
    const maxRows = Math.floor(Math.min(1, affordableFolds) * this.foldRows);
    const screenedRows = this.screening.folds * Math.min(this.screening.maxRows, this.foldRows);
    if (!(folds * maxRows >= MIN_PROMOTION_GROWTH * screenedRows)) return [];
    const effort = { rung: 1, folds, maxRows: affordableFolds < 1 ? maxRows : undefined };
    return promoted.map((finished) => ({ ...finished.trial, effort: { ...effort, ...(finished !== line && limit) } }));
  }

  private finalists(ranked: readonly FinishedTrial[]): FinishedTrial[] {
    const rankInFamily = (finished: FinishedTrial): number =>
      ranked.filter(({ trial }) => trial.candidate === finished.trial.candidate).indexOf(finished);
    return this.diverseFirst(ranked)
      .filter((finished) => rankInFamily(finished) < MAX_FINALISTS.ofFamily)
      .slice(0, MAX_FINALISTS.all);
  }
}

function bestOfEachFamily(ranked: readonly FinishedTrial[]): FinishedTrial[] {
  return ranked.filter(
    (finished) => ranked.find(({ trial }) => trial.candidate === finished.trial.candidate) === finished,
  );
}
