import { estimatorNamed } from '../../../catalog.js';
import { parameterWithRole } from '../../../estimators/parameter-roles.js';
import { TrainingError } from '../../../data/errors.js';
import type { Params } from '../../../pipeline/pipeline-spec.js';
import { deriveSeed, Random } from '../../../data/random.js';
import { checkTrialCount, trialOf, type Trial } from '../../trials.js';
import type { Experiment } from '../../../spec/experiment.js';
import { spaceOf } from './candidate-space.js';
import { explicitTimeLimit, type TimeLimit } from '../../budget.js';
import type { FinishedTrial, NextStep } from '../../search-strategy.js';
import { combinationsOf, isRange, sizeOf, type Space } from '../../space.js';
import { drawAtRandom, drawNearBest, type Observation } from '../../tpe.js';

const DEFAULT_TRIALS = 30;
/** TPE starts with this many random trials. */
const RANDOM_START = 8;
/** The size of a round does not depend on the number of workers, so a seed gives the same search anywhere. */
const TRIALS_PER_ROUND = 4;
const MAX_REDRAWS = 200;

const keyOf = ({ candidate, params }: Trial): string =>
  JSON.stringify([candidate, Object.entries(params).sort(([a], [b]) => (a < b ? -1 : 1))]);

/** Plans the trials of a grid, random or TPE search. */
export class ExplicitPlanner {
  /** The most trials that the search will have. */
  readonly totalTrials: number;
  private readonly spaces: Space[];
  private readonly sampler: 'grid' | 'random' | 'tpe';
  private readonly timeLimit?: TimeLimit;

  /** Throws for a search that cannot be run. */
  constructor(
    private readonly experiment: Experiment,
    budgetSeconds?: number,
  ) {
    const { spec, candidates } = experiment;
    const { strategy, maxTrials, maxRowMicroseconds, maxModelMegabytes } = (spec.type === 'tune' && spec.search) || {};
    if (maxRowMicroseconds ?? maxModelMegabytes) {
      throw new TrainingError(
        'invalid_search',
        'search.maxRowMicroseconds and search.maxModelMegabytes bound the automatic mode. Leave them out, or leave out candidates.',
      );
    }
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
    this.totalTrials = Math.min(size, maxTrials ?? (asked === 'grid' ? size : DEFAULT_TRIALS));
    checkTrialCount(this.totalTrials);
    this.sampler = asked === 'grid' && this.totalTrials < size ? 'random' : asked;
    this.timeLimit = budgetSeconds === undefined ? undefined : explicitTimeLimit(budgetSeconds);
  }

  /** The first trial has no time limit, so that there is always a model. */
  firstTrials(): Trial[] {
    const count =
      this.sampler === 'tpe'
        ? Math.min(this.totalTrials, Math.max(RANDOM_START, this.spaces.length))
        : this.totalTrials;
    const trials = this.sampler === 'grid' ? this.wholeGrid() : this.draw(count, [], false);
    return trials.map((trial, at) => (at === 0 ? trial : this.withTimeLimit(trial)));
  }

  next(history: readonly FinishedTrial[], spentSeconds: number): NextStep {
    const { totalTrials } = this;
    if (history.length === 0) return { trials: this.firstTrials(), totalTrials };
    const succeeded = history.filter(({ objective }) => objective !== undefined);
    const goesOn =
      this.sampler === 'tpe' && succeeded.length > 0 && spentSeconds < (this.timeLimit?.untilSeconds ?? Infinity);
    const trials = goesOn ? this.draw(Math.min(TRIALS_PER_ROUND, totalTrials - history.length), history, true) : [];
    if (trials.length > 0) return { trials: trials.map((trial) => this.withTimeLimit(trial)), totalTrials };
    // The sort is stable, so the earlier trial wins a tie, whichever worker finished first.
    return { finalists: succeeded.sort((a, b) => (b.objective ?? 0) - (a.objective ?? 0)).slice(0, 1) };
  }

  private withTimeLimit(trial: Trial): Trial {
    return this.timeLimit ? { ...trial, effort: this.timeLimit } : trial;
  }

  private wholeGrid(): Trial[] {
    return this.spaces.flatMap((space, index) => {
      // Trials that differ only in the decision threshold share a fit, so they follow each other.
      const estimator = estimatorNamed(this.experiment.candidates[index].estimator.type);
      const grid = combinationsOf(
        space as Record<string, unknown[]>,
        parameterWithRole(estimator, 'decisionThreshold'),
      );
      return grid.map((params) => trialOf(this.experiment, index, params));
    });
  }

  /** Random draws take the candidates in turn. Params that are invalid together, or were tried, are drawn again. */
  private draw(count: number, history: readonly FinishedTrial[], nearBest: boolean): Trial[] {
    const random = new Random(deriveSeed(this.experiment.spec.seed, 100 + history.length));
    const seen = new Set(history.map(({ trial }) => keyOf(trial)));
    const observations = history.map(({ trial, objective = -Infinity }) => ({
      params: { ...trial.params, candidate: trial.candidate },
      objective,
    }));
    const trials: Trial[] = [];
    for (let turn = 0, misses = 0; trials.length < count && misses < MAX_REDRAWS * this.spaces.length; turn++) {
      const guided = nearBest && misses < this.spaces.length;
      const index = guided ? this.chooseCandidate(observations, random) : turn % this.spaces.length;
      const newTrial = (params: Params): Trial | undefined => {
        const trial = this.trialIfValid(index, params);
        return trial && !seen.has(keyOf(trial)) ? trial : undefined;
      };
      const own = observations.filter(({ params }) => params.candidate === index);
      const drawn = guided
        ? drawNearBest(this.spaces[index], own, random, (params) => Boolean(newTrial(params)))
        : drawAtRandom(this.spaces[index], random);
      const trial = drawn && newTrial(drawn);
      misses = trial ? 0 : misses + 1;
      if (!trial) continue;
      seen.add(keyOf(trial));
      trials.push(trial);
    }
    return trials;
  }

  /** Draws a candidate in proportion to its trials in the best quarter. One extra lot is uniform, so each has a chance. */
  private chooseCandidate(observations: readonly Observation[], random: Random): number {
    const best = observations
      .toSorted((a, b) => b.objective - a.objective || 0)
      .slice(0, Math.ceil(observations.length / 4));
    const pick = random.integer(best.length + 1);
    return pick < best.length ? Number(best[pick].params.candidate) : random.integer(this.spaces.length);
  }

  private trialIfValid(index: number, params: Params): Trial | undefined {
    try {
      return trialOf(this.experiment, index, params);
    } catch (error) {
      if (error instanceof TrainingError) return undefined;
      throw error;
    }
  }
}
