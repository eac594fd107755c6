import { limits } from '../../../../../shared/limits.js';
import type { Experiment } from '../../../spec/experiment.js';
import type { AutomaticSchedule, TimeLimit } from '../../budget.js';
import type { DataFacts } from '../../data-facts.js';
import type { Member } from '../../model-choice.js';
import type { FinishedTrial, NextStep } from '../../search-strategy.js';
import type { ServingCost } from '../../serving-cost.js';
import { trialOf, type Effort, type Trial } from '../../trials.js';
import { extrapolates, portfolioFor, type PortfolioEntry } from './families/portfolio.js';
import { formsOf, placeMembers, type Form } from './member-forms.js';
import { drawnNearLeaders, hasStalled, untriedEntries, type Proposal } from './proposals.js';
import { fitOn, probingSeconds } from './refit.js';
import type { Standings } from './standings.js';

/** The straight line reaches the final choice whenever its screening loss is within this factor of the best. */
const LINE_CONTENDING = 1.1;
/** Unless promotion to all folds keeps this much of the blend's weight, the blend would lose more than it gains. */
const PROMOTED = { weight: 0.8, most: 10 };
/** Promotion from a sample is skipped unless it multiplies a fit's rows by at least this much. */
const MIN_PROMOTION_GROWTH = 1.5;
/** Estimates of a trial's time are rough, so plans leave this share of their time unused. */
const SLACK = 0.1;

interface Promotion {
  promoted: FinishedTrial[];
  seconds: number;
}

/**
 * Plans the automatic search as successive halving in two rungs. Rung 0 screens the portfolio cheaply and explores around
 * its best trials. Rung 1 gives the blend's members more folds or rows. Small data gets every fold at once, and no rung 1.
 */
export class AutomaticPlanner {
  private readonly screening: Effort & { folds: number };
  private readonly folds: number;
  /** The rows of one fit, when its fold is not subsampled. */
  private readonly foldRows: number;
  private readonly portfolio: PortfolioEntry[];
  /** How many trials have run at a time so far, on average and at least 1. */
  private readonly pace: number;

  constructor(
    private readonly experiment: Experiment,
    private readonly facts: DataFacts,
    private readonly schedule: AutomaticSchedule,
    private readonly bounds: ServingCost,
    private readonly standings: Standings,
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
    const { history } = standings;
    const worked = history.reduce((sum, { cost }) => sum + (cost?.elapsedSeconds ?? 0), 0);
    this.pace = worked > spentSeconds ? Math.min(history.length, worked / spentSeconds) : 1;
  }

  next(): NextStep {
    const { history, screened, firstPromoted } = this.standings;
    const trialsLeft = this.maxTrials - history.length;
    if (history.length === 0) return { trials: this.opening().slice(0, trialsLeft) };
    if (firstPromoted || screened.length === 0) return { finalists: this.standings.finalists() };
    const more = this.screeningRound().slice(0, trialsLeft);
    const trials = more.length > 0 ? more : this.promotion();
    return trials.length > 0 && trials.length <= trialsLeft ? { trials } : { finalists: this.standings.finalists() };
  }

  private get maxTrials(): number {
    const { spec } = this.experiment;
    return Math.min(limits.MAX_TRIALS, (spec.type === 'tune' ? spec.search?.maxTrials : undefined) ?? Infinity);
  }

  /** A round has two trials for each worker that has been busy, so one that joins finds work. */
  private get roundSize(): number {
    return 2 * Math.round(this.pace);
  }

  private isLine(candidate: number): boolean {
    return extrapolates(this.experiment.task, candidate);
  }

  private screeningTrial({ candidate, params }: Proposal, limit: TimeLimit): Trial {
    return { ...trialOf(this.experiment, candidate, params), effort: { ...this.screening, ...limit } };
  }

  /**
   * The first trial of every family. The very first has no time limit, so there is always a model, and neither has the
   * line, so the shortest budget still finds a trend.
   */
  private opening(): Trial[] {
    const limit = this.schedule.screeningLimit(this.schedule.openingEnd(this.spentSeconds));
    return this.portfolio.map(({ candidate, initialParams: [params] }, at) =>
      this.screeningTrial({ candidate, params }, at === 0 || this.isLine(candidate) ? {} : limit),
    );
  }

  /**
   * When trials must end, to leave time for the best forms of the members that the bounds allow, once each has
   * `fittedFolds` fold models. Several workers do not share those, so time is then kept only for refits.
   */
  private searchEnd(fittedFolds: number): number {
    const { experiment, facts } = this;
    const { members } = this.standings;
    const isAtHand = ({ member }: Form): boolean => !member.foldModels || Math.round(this.pace) === 1;
    const missingFits = ({ foldModels }: Member): number => (foldModels ? Math.max(0, foldModels - fittedFolds) : 1);
    const forms = members.map((member) => formsOf(member, { ...facts, experiment, missingFits }).filter(isAtHand));
    const placed = placeMembers(forms, { ...this.bounds, seconds: Infinity });
    const finishing = placed.reduce((sum, form) => sum + (form?.seconds ?? 0), 0);
    return this.schedule.searchEnd(finishing, facts) - probingSeconds(members[0], facts.probedRows);
  }

  /** The portfolio comes first. Exploration gets what is left after promotion. */
  private screeningRound(): Trial[] {
    const { portfolio, standings, screening } = this;
    const end = screening.maxRows ? this.schedule.sampleEnd : this.searchEnd(screening.folds);
    const listed = this.affordable(untriedEntries(portfolio, standings), end);
    if (listed.length > 0 || hasStalled(portfolio, standings)) return listed;
    const promotion = screening.maxRows ? 0 : this.onAllFolds().seconds / this.pace / (1 - 2 * SLACK);
    return this.affordable(
      drawnNearLeaders(portfolio, standings, this.experiment.spec.seed, this.roundSize),
      promotion > 0 ? this.searchEnd(this.folds) - promotion : end,
    );
  }

  /** Takes a round of the proposals that should end in time, going by their families' earlier trials. */
  private affordable(proposals: Iterable<Proposal>, end: number): Trial[] {
    const limit = this.schedule.screeningLimit(end);
    const secondsLeft = (1 - SLACK) * (end - this.spentSeconds);
    const round: Trial[] = [];
    let planned = 0;
    for (const proposal of proposals) {
      const relatives = this.standings.screened.filter(({ trial }) => trial.candidate === proposal.candidate);
      const perFold = relatives.reduce((sum, { cost }) => sum + (cost?.seconds ?? 0) / relatives.length, 0);
      const seconds = perFold * this.screening.folds;
      if (seconds > secondsLeft || planned + seconds > this.pace * secondsLeft) continue;
      planned += seconds;
      if (round.push(this.screeningTrial(proposal, limit)) >= this.roundSize) break;
    }
    return round;
  }

  /** The heaviest member and a contending line, and as many other members and good trials as have room in `seconds`. */
  private promotable(secondsOf: (finished: FinishedTrial) => number, seconds: number): Promotion {
    const { standings } = this;
    const { screened, members } = standings;
    const line = screened.find(
      (finished) => this.isLine(finished.trial.candidate) && standings.isWithin(LINE_CONTENDING, finished),
    );
    const promoted = new Set([members[0], line ?? members[0]]);
    let needed = [...promoted].reduce((sum, finished) => sum + secondsOf(finished), 0);
    for (const other of [...members, ...screened].slice(0, PROMOTED.most)) {
      if (promoted.has(other) || needed + secondsOf(other) > seconds) continue;
      promoted.add(other);
      needed += secondsOf(other);
    }
    return { promoted: [...promoted], seconds: needed };
  }

  /** The trials that have time for the folds that screening left out, if they make up most of the blend. */
  private onAllFolds(): Promotion {
    const newFolds = this.folds - this.screening.folds;
    const available = (1 - SLACK) * this.pace * (this.searchEnd(this.folds) - this.spentSeconds);
    const plan = this.promotable(({ cost }) => newFolds * (cost?.seconds ?? Infinity), available);
    const weight = plan.promoted.reduce((sum, finished) => sum + this.standings.weightOf(finished), 0);
    return newFolds > 0 && weight >= PROMOTED.weight && plan.seconds <= available ? plan : { promoted: [], seconds: 0 };
  }

  /**
   * After screening on a sample, one fold gets as many rows as the heaviest member can fit in half of the time that is
   * left, and the refit gets the rest. If that is the whole fold, more members get the time that their refits leave.
   */
  private onMoreRows(sampleRows: number): { promoted: FinishedTrial[]; maxRows?: number; end: number } {
    const { task } = this.experiment;
    const half = (this.schedule.searchEnd(0, this.facts) - this.spentSeconds) / 2;
    const planOn = (rows: number, seconds: number): Promotion =>
      this.promotable((finished) => fitOn(finished, task, rows).seconds, (1 - SLACK) * this.pace * seconds);
    let rows = this.foldRows;
    while (rows > sampleRows && planOn(rows, 0).seconds > (1 - SLACK) * half) rows = Math.floor(0.9 * rows);
    const isWhole = rows === this.foldRows;
    const available = isWhole ? Math.max(half, this.searchEnd(1) - this.spentSeconds) : half;
    return {
      promoted: rows >= MIN_PROMOTION_GROWTH * sampleRows ? planOn(rows, available).promoted : [],
      maxRows: isWhole ? undefined : rows,
      end: this.spentSeconds + Math.max(available, 1.5 * half),
    };
  }

  private promotion(): Trial[] {
    const { maxRows: sampleRows } = this.screening;
    const { promoted, maxRows, end } = sampleRows
      ? this.onMoreRows(sampleRows)
      : { ...this.onAllFolds(), maxRows: undefined, end: this.searchEnd(this.folds) };
    const effort = { rung: 1, folds: sampleRows ? 1 : this.folds, maxRows, servesFolds: true };
    return promoted.map(({ trial }) => ({
      ...trial,
      effort: { ...effort, ...(!this.isLine(trial.candidate) && this.schedule.limitAt(end)) },
    }));
  }
}
