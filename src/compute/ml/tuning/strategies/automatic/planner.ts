import { limits } from '../../../../../shared/limits.js';
import { deriveSeed, Random } from '../../../data/random.js';
import type { Params } from '../../../pipeline/pipeline-spec.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { AutomaticSchedule, TimeLimit } from '../../budget.js';
import type { DataFacts } from '../../data-facts.js';
import type { FinishedTrial, NextStep } from '../../search-strategy.js';
import { drawNearBest } from '../../tpe.js';
import { trialOf, type Effort, type Trial } from '../../trials.js';
import { addedFeaturesOf, extrapolates, portfolioFor, representationOf, type PortfolioEntry } from './families/portfolio.js';
import { fitOn, refitSecondsOn } from './refit.js';
import { lossIn, selectionMetricOf } from './selection-metric.js';

/** Exploration ends once this many trials in a row have lowered the best loss by less than this share. */
const STALL = { trials: 12, gain: 0.003 };
/** A family goes on with its portfolio, is explored, or is preferred for the blend while its loss is within this factor of the best. */
const CONTENDING = { portfolio: 1.3, explore: 1.2, blend: 1.6 };
/** The straight line reaches the final choice whenever its screening loss is within this factor of the best. */
const LINE_CONTENDING = 1.1;
/** A family borrows features this far into the portfolio, when boosting has tried its switches. */
const BORROWING_PLACE = 0.3;
/** Time is kept for the refit of this many trials. */
const LIKELY_MEMBERS = 5;
/** With fewer trials on all folds, the blend would lose more by its narrowness than it gains by the folds. */
const PROMOTED = { least: 4, most: 10 };
/** Promotion from a sample is skipped unless it multiplies a fit's rows by at least this much. */
const MIN_PROMOTION_GROWTH = 1.5;
const MAX_FINALISTS = { all: 30, ofFamily: 14 };
/** Estimates of a trial's time are rough, so plans leave this share of their time unused. */
const SLACK = 0.1;

/**
 * Plans the automatic search as successive halving in two rungs. Rung 0 screens the portfolio cheaply and explores around
 * its best trials. Rung 1 gives the best of those more folds or rows. Small data gets every fold at once, and no rung 1.
 */
export class AutomaticPlanner {
  private readonly screening: Effort & { folds: number };
  private readonly folds: number;
  /** The rows of one fit, when its fold is not subsampled. */
  private readonly foldRows: number;
  private readonly portfolio: PortfolioEntry[];
  /** The trials of rung 0 that succeeded, the best first. */
  private readonly screened: FinishedTrial[];
  /** How many trials have run at a time so far, on average and at least 1. */
  private readonly pace: number;

  constructor(
    private readonly experiment: Experiment,
    private readonly facts: DataFacts,
    private readonly schedule: AutomaticSchedule,
    private readonly history: readonly FinishedTrial[],
    private readonly spentSeconds: number,
  ) {
    const { folds, trainRatio } = experiment.validation;
    this.folds = trainRatio ? 1 : folds;
    this.foldRows = Math.ceil(facts.rowCount * (trainRatio ?? 1 - 1 / folds));
    const { allFolds, oneFit } = schedule.screeningRows(facts.width);
    const maxRows = this.foldRows > MIN_PROMOTION_GROWTH * oneFit ? oneFit : undefined;
    this.screening = { folds: facts.rowCount <= allFolds ? this.folds : 1, maxRows, servesFolds: true };
    const size = { fitRows: maxRows ?? this.foldRows, foldSeconds: schedule.budgetSeconds / this.screening.folds };
    this.portfolio = portfolioFor({ ...facts, ...size });
    this.screened = this.bestOfRung(0);
    const worked = history.reduce((sum, { cost }) => sum + (cost?.elapsedSeconds ?? 0), 0);
    this.pace = worked > spentSeconds ? Math.min(history.length, worked / spentSeconds) : 1;
  }

  next(): NextStep {
    const { history, screened } = this;
    const trialsLeft = this.maxTrials - history.length;
    if (history.length === 0) return { trials: this.opening().slice(0, trialsLeft) };
    const firstPromoted = history.find(({ trial }) => trial.effort?.rung === 1);
    // The best screened trial is promoted first. If it ran out of time, only rung 0 can compare it with the others.
    if (firstPromoted) return { finalists: this.finalists(firstPromoted.cost ? this.bestOfRung(1) : screened) };
    if (screened.length === 0) return { finalists: [] };
    const more = this.screeningRound().slice(0, trialsLeft);
    const trials = more.length > 0 ? more : this.promotion();
    return trials.length > 0 && trials.length <= trialsLeft ? { trials } : { finalists: this.finalists(screened) };
  }

  private get maxTrials(): number {
    const { spec } = this.experiment;
    return Math.min(limits.MAX_TRIALS, (spec.type === 'tune' ? spec.search?.maxTrials : undefined) ?? Infinity);
  }

  private lossOf({ metrics }: FinishedTrial): number {
    return lossIn(metrics, selectionMetricOf(this.experiment.metric, this.facts.task));
  }

  private isLine(candidate: number): boolean {
    return extrapolates(this.facts.task.kind, candidate);
  }

  private bestOfRung(rung: number): FinishedTrial[] {
    return this.history
      .filter(({ trial, cost }) => cost && (trial.effort?.rung ?? 0) === rung)
      .sort((a, b) => this.lossOf(a) - this.lossOf(b) || 0);
  }

  /** The best trial of each family that is within `factor` of the best of all. */
  private leaders(factor: number, ranked = this.screened): FinishedTrial[] {
    const bestOfEach = new Map(ranked.toReversed().map((finished) => [finished.trial.candidate, finished]));
    return ranked.filter(
      (finished, rank) =>
        rank === 0 ||
        (bestOfEach.get(finished.trial.candidate) === finished && this.lossOf(finished) <= factor * this.lossOf(ranked[0])),
    );
  }

  /** Moves the best trial of each contending family to the front, because a blend gains most from diverse members. */
  private diverseFirst(ranked: FinishedTrial[]): FinishedTrial[] {
    return [...new Set([...this.leaders(CONTENDING.blend, ranked), ...ranked])];
  }

  private screeningTrial(candidate: number, params: Params, limit: TimeLimit): Trial {
    return { ...trialOf(this.experiment, candidate, params), effort: { ...this.screening, ...limit } };
  }

  /**
   * The first trial of every family. The very first has no time limit, so there is always a model, and neither has the
   * line, so the shortest budget still finds a trend.
   */
  private opening(): Trial[] {
    const limit = this.schedule.screeningLimit(this.schedule.openingEnd);
    return this.portfolio.map(({ candidate, initialParams }, at) =>
      this.screeningTrial(candidate, initialParams[0], at === 0 || this.isLine(candidate) ? {} : limit),
    );
  }

  /** When trials must end, to leave time for the refit of the likely members. */
  private get searchEnd(): number {
    const { rowCount, testRows } = this.facts;
    const refits = this.diverseFirst(this.screened)
      .slice(0, LIKELY_MEMBERS)
      .reduce((sum, finished) => sum + refitSecondsOn(finished, this.experiment.task, rowCount, testRows), 0);
    return this.schedule.searchEnd(refits, this.facts);
  }

  /** The portfolio comes first. Exploration gets what is left after promotion. */
  private screeningRound(): Trial[] {
    const end = this.screening.maxRows ? this.schedule.sampleEnd : this.searchEnd;
    const listed = this.affordable(this.untriedEntries(), end);
    if (listed.length > 0 || this.hasStalled()) return listed;
    const promotion = this.screening.maxRows ? 0 : this.onAllFolds().seconds / this.pace / (1 - 2 * SLACK);
    return this.affordable(this.drawnNearLeaders(), end - promotion);
  }

  /** Takes a round that keeps every worker busy, of the trials that should end in time. */
  private affordable(wanted: Iterable<Trial>, end: number): Trial[] {
    const limit = this.schedule.screeningLimit(end);
    const secondsLeft = (1 - SLACK) * (end - this.spentSeconds);
    const round: Trial[] = [];
    let planned = 0;
    for (const trial of wanted) {
      const relatives = this.screened.filter((other) => other.trial.candidate === trial.candidate);
      const perFold = relatives.reduce((sum, { cost }) => sum + (cost?.seconds ?? 0) / relatives.length, 0);
      const seconds = perFold * this.screening.folds;
      if (seconds > secondsLeft || planned + seconds > this.pace * secondsLeft) continue;
      planned += seconds;
      if (round.push({ ...trial, effort: { ...trial.effort, ...limit } }) >= 2 * Math.round(this.pace)) break;
    }
    return round;
  }

  private wasTried(candidate: number, params: Params, planned: readonly Trial[] = []): boolean {
    return [...this.history.map(({ trial }) => trial), ...planned].some(
      (trial) =>
        trial.candidate === candidate &&
        Object.entries(params).every(([name, value]) => JSON.stringify(trial.params[name]) === JSON.stringify(value)),
    );
  }

  /**
   * Each entry takes the encoding and the target's scale from its family's best trial, unless it sets its own. A family's
   * entries are spread evenly over the sequence, so one that is cut short has tried the same share of each.
   */
  private untriedEntries(): Trial[] {
    const [leaders, contending] = [Infinity, CONTENDING.portfolio].map((factor) => this.leaders(factor));
    const added = addedFeaturesOf(this.screened[0].trial.params);
    return this.portfolio
      .flatMap(({ candidate, initialParams, borrowsFeatures }) => {
        const leader = leaders.find(({ trial }) => trial.candidate === candidate);
        if (!leader) return [];
        const entries = [
          ...(borrowsFeatures && !this.wasTried(candidate, added) ? [{ params: { ...leader.trial.params, ...added }, place: BORROWING_PLACE }] : []),
          ...initialParams.flatMap((params, turn, { length }) =>
            contending.includes(leader) && !this.wasTried(candidate, params) ? { params, place: turn / length } : [],
          ),
        ];
        const representation = representationOf(leader.trial.params);
        return entries.map(({ params, place }) => ({ candidate, params: { ...representation, ...params }, place }));
      })
      .sort((a, b) => a.place - b.place)
      .map(({ candidate, params }) => this.screeningTrial(candidate, params, {}));
  }

  private hasStalled(): boolean {
    const losses = this.history.map((finished) => this.lossOf(finished));
    const listed = this.portfolio.flatMap(({ candidate, initialParams }) =>
      initialParams.filter((params) => this.wasTried(candidate, params)),
    );
    const best = Math.min(...losses);
    const earlierBest = Math.min(...losses.slice(0, -STALL.trials));
    return best === 0 || (losses.length - listed.length >= STALL.trials && best > (1 - STALL.gain) * earlierBest);
  }

  /** Draws trials by TPE. The best family gets every other one, and the other contending families take turns. */
  private *drawnNearLeaders(): Generator<Trial> {
    const { history } = this;
    const leaders = this.leaders(CONTENDING.explore);
    const random = new Random(deriveSeed(this.experiment.spec.seed, 100 + history.length));
    const drawn: Trial[] = [];
    const endTurn = history.length + 2 * Math.max(leaders.length, Math.round(this.pace));
    for (let turn = history.length; turn < endTurn; turn++) {
      const leader = leaders[turn % 2 === 0 || leaders.length === 1 ? 0 : 1 + ((turn >> 1) % (leaders.length - 1))];
      const { candidate } = leader.trial;
      const space = this.portfolio.find((entry) => entry.candidate === candidate)?.space;
      const observations = history
        .filter(({ trial }) => trial.candidate === candidate)
        .map((finished) => ({ params: finished.trial.params, objective: -this.lossOf(finished) }));
      const params = space && drawNearBest(space, observations, random, (own) => !this.wasTried(candidate, own, drawn));
      if (!params) continue;
      drawn.push(this.screeningTrial(candidate, { ...leader.trial.params, ...params }, {}));
      yield drawn[drawn.length - 1];
    }
  }

  /** The best trial and a contending line, which are always promoted, and then the others in order of their promise. */
  private promotionOrder(): { certain: FinishedTrial[]; others: FinishedTrial[] } {
    const [best] = this.screened;
    const line = this.screened.find(
      (finished) =>
        this.isLine(finished.trial.candidate) && this.lossOf(finished) <= LINE_CONTENDING * this.lossOf(best),
    );
    const certain = [...new Set([best, line ?? best])];
    const others = this.diverseFirst(this.screened).filter((other) => !certain.includes(other));
    return { certain, others: others.slice(0, PROMOTED.most - certain.length) };
  }

  /** The certain trials, and as many others as have room in `seconds`. */
  private promotable(secondsOf: (finished: FinishedTrial) => number, seconds: number) {
    const { certain, others } = this.promotionOrder();
    const promoted = [...certain];
    let needed = certain.reduce((sum, finished) => sum + secondsOf(finished), 0);
    for (const other of others) {
      if (needed + secondsOf(other) > seconds) continue;
      promoted.push(other);
      needed += secondsOf(other);
    }
    return { promoted, seconds: needed };
  }

  /** The trials that have time for the folds that screening left out, if they are enough for a blend. */
  private onAllFolds(): { promoted: FinishedTrial[]; seconds: number } {
    const newFolds = this.folds - this.screening.folds;
    const available = (1 - SLACK) * this.pace * (this.searchEnd - this.spentSeconds);
    const plan = this.promotable(({ cost }) => newFolds * (cost?.seconds ?? Infinity), available);
    const isEnough = plan.promoted.length >= Math.min(PROMOTED.least, this.screened.length);
    return newFolds > 0 && isEnough && plan.seconds <= available ? plan : { promoted: [], seconds: 0 };
  }

  /** After screening on a sample, one fold with more rows gets up to half of the time that is left, and the refit the rest. */
  private onMoreRows(sampleRows: number): { promoted: FinishedTrial[]; maxRows?: number; end: number } {
    const { task } = this.experiment;
    const available = (this.schedule.searchEnd(0, this.facts) - this.spentSeconds) / 2;
    const seconds = (1 - SLACK) * available;
    const planOn = (rows: number) => this.promotable((finished) => fitOn(finished, task, rows).seconds, seconds);
    let rows = this.foldRows;
    while (rows > sampleRows && planOn(rows).seconds > seconds) rows = Math.floor(0.9 * rows);
    return {
      promoted: rows >= MIN_PROMOTION_GROWTH * sampleRows ? planOn(rows).promoted : [],
      maxRows: rows < this.foldRows ? rows : undefined,
      end: this.spentSeconds + 1.5 * available,
    };
  }

  private promotion(): Trial[] {
    const { maxRows: sampleRows } = this.screening;
    const { promoted, maxRows, end } = sampleRows
      ? this.onMoreRows(sampleRows)
      : { ...this.onAllFolds(), maxRows: undefined, end: this.searchEnd };
    const effort = { rung: 1, folds: sampleRows ? 1 : this.folds, maxRows, servesFolds: true };
    return promoted.map(({ trial }) => ({
      ...trial,
      effort: { ...effort, ...(!this.isLine(trial.candidate) && this.schedule.limitAt(end)) },
    }));
  }

  private finalists(ranked: FinishedTrial[]): FinishedTrial[] {
    const rankInFamily = (finished: FinishedTrial): number =>
      ranked.filter(({ trial }) => trial.candidate === finished.trial.candidate).indexOf(finished);
    // A search that another release began may have screened with other folds or rows, whose predictions do not line up.
    const [{ trial: best }] = ranked;
    return this.diverseFirst(ranked)
      .filter(
        ({ trial: { effort } }) => effort?.folds === best.effort?.folds && effort?.maxRows === best.effort?.maxRows,
      )
      .filter((finished) => rankInFamily(finished) < MAX_FINALISTS.ofFamily)
      .slice(0, MAX_FINALISTS.all);
  }
}
