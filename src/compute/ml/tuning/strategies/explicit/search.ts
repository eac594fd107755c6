import { limits, theLimit } from '../../../../../shared/limits.js';
import { TrainingError } from '../../../data/errors.js';
import type { Params } from '../../../pipeline/pipeline-spec.js';
import { deriveSeed, Random } from '../../../data/random.js';
import { trialOf, type Trial } from '../../trials.js';
import type { Experiment } from '../../../spec/experiment.js';
import { spaceOf } from './candidate-space.js';
import type { NextStep, Outcome, SearchState } from '../../history.js';
import { combinationsOf, isRange, sizeOf, type Space } from '../../space.js';
import { drawAtRandom, drawNearBest } from '../../tpe.js';

const DEFAULT_TRIALS = 30;
const RANDOM_START = 8;
/** Fixed, and not the number of workers, so that a seed gives the same search anywhere. */
const BATCH = 4;
const MAX_REDRAWS = 200;
/** The rest of a time budget is left for the final fit. */
const SEARCH_SHARE = 0.9;

const keyOf = ({ candidate, params }: Trial): string =>
  JSON.stringify([candidate, Object.entries(params).sort(([a], [b]) => (a < b ? -1 : 1))]);

/** A search over the candidates that the user gave. */
export class Search {
  /** The most trials that it will have. */
  readonly trialCount: number;
  private readonly spaces: Space[];
  private readonly strategy: 'grid' | 'random' | 'tpe';
  private readonly untilSeconds?: number;

  /** Throws for a search that cannot be run. */
  constructor(private readonly experiment: Experiment) {
    const { spec, candidates } = experiment;
    const { strategy, maxTrials, timeBudgetSeconds } = (spec.type === 'tune' && spec.search) || {};
    this.spaces = candidates.map((_, index) => spaceOf(experiment, index));
    const hasRanges = this.spaces.some((space) => Object.values(space).some(isRange));
    const size = this.spaces.reduce((sum, space) => sum + sizeOf(space), 0);
    const asked = strategy ?? (hasRanges ? 'tpe' : 'grid');
    if (asked === 'grid' && hasRanges) {
      throw new TrainingError(
        'invalid_search',
        'search.strategy: a grid needs lists of values. For a range, use random or tpe.',
      );
    }
    this.trialCount = Math.min(size, maxTrials ?? (asked === 'grid' ? size : DEFAULT_TRIALS));
    if (this.trialCount > limits.MAX_TRIALS) {
      throw new TrainingError(
        'grid_too_large',
        `The search has ${this.trialCount} trials, over ${theLimit('MAX_TRIALS')}. List fewer values, or set a lower search.maxTrials.`,
      );
    }
    this.strategy = asked === 'grid' && this.trialCount < size ? 'random' : asked;
    this.untilSeconds = timeBudgetSeconds && SEARCH_SHARE * timeBudgetSeconds;
  }

  /** The first trial has no time limit, so that there is always a model. */
  firstTrials(): Trial[] {
    const count =
      this.strategy === 'tpe' ? Math.min(this.trialCount, Math.max(RANDOM_START, this.spaces.length)) : this.trialCount;
    const trials = this.strategy === 'grid' ? this.wholeGrid() : this.draw(count, [], false);
    return trials.map((trial, at) => (at === 0 ? trial : this.withDeadline(trial)));
  }

  next({ history, elapsedSeconds }: SearchState): NextStep {
    if (history.length === 0) return { trials: this.firstTrials() };
    const scored = history.filter(({ score }) => score !== undefined);
    const goesOn = this.strategy === 'tpe' && scored.length > 0 && elapsedSeconds < (this.untilSeconds ?? Infinity);
    const trials = goesOn ? this.draw(Math.min(BATCH, this.trialCount - history.length), history, true) : [];
    if (trials.length > 0) return { trials: trials.map((trial) => this.withDeadline(trial)) };
    // The sort is stable, so of equal scores the earlier trial wins, whichever worker finished first.
    return { finalists: scored.sort((a, b) => (b.score ?? 0) - (a.score ?? 0)).slice(0, 1) };
  }

  private withDeadline(trial: Trial): Trial {
    return this.untilSeconds === undefined ? trial : { ...trial, effort: { untilSeconds: this.untilSeconds } };
  }

  private wholeGrid(): Trial[] {
    return this.spaces.flatMap((space, index) =>
      combinationsOf(space as Record<string, unknown[]>).map((setting) => trialOf(this.experiment, index, setting)),
    );
  }

  /** Random draws take the candidates in turn. A combination that the parameters' own rules forbid is drawn again. */
  private draw(count: number, history: readonly Outcome[], nearBest: boolean): Trial[] {
    const random = new Random(deriveSeed(this.experiment.spec.seed, 100 + history.length));
    const seen = new Set(history.map(({ trial }) => keyOf(trial)));
    const observations = history.map(({ trial, score = -Infinity }) => ({
      params: { ...trial.params, candidate: trial.candidate },
      score,
    }));
    const trials: Trial[] = [];
    for (let turn = 0, misses = 0; trials.length < count && misses < MAX_REDRAWS * this.spaces.length; turn++) {
      const guided = nearBest && misses < this.spaces.length;
      const index = guided ? this.chooseCandidate(observations, random) : turn % this.spaces.length;
      const newTrial = (setting: Params): Trial | undefined => {
        const trial = this.trialIfValid(index, setting);
        return trial && !seen.has(keyOf(trial)) ? trial : undefined;
      };
      const own = observations.filter(({ params }) => params.candidate === index);
      const setting = guided
        ? drawNearBest(this.spaces[index], own, random, (drawn) => Boolean(newTrial(drawn)))
        : drawAtRandom(this.spaces[index], random);
      const trial = setting && newTrial(setting);
      misses = trial ? 0 : misses + 1;
      if (!trial) continue;
      seen.add(keyOf(trial));
      trials.push(trial);
    }
    return trials;
  }

  /** Each candidate by the number of its trials among the best quarter, and never without a chance. */
  private chooseCandidate(observations: readonly { params: Params; score: number }[], random: Random): number {
    const best = observations.toSorted((a, b) => b.score - a.score || 0).slice(0, Math.ceil(observations.length / 4));
    const pick = random.integer(best.length + 1);
    return pick < best.length ? Number(best[pick].params.candidate) : random.integer(this.spaces.length);
  }

  private trialIfValid(index: number, setting: Params): Trial | undefined {
    try {
      return trialOf(this.experiment, index, setting);
    } catch (error) {
      if (error instanceof TrainingError) return undefined;
      throw error;
    }
  }
}
