// The params that screening tries next: what is left of the portfolio, and then draws near the best trials.
import { deriveSeed, Random } from '../../../data/random.js';
import type { Params } from '../../../pipeline/pipeline-spec.js';
import { drawNearBest } from '../../tpe.js';
import type { Trial } from '../../trials.js';
import { addedFeaturesOf, representationOf, type PortfolioEntry } from './families/portfolio.js';
import type { Standings } from './standings.js';

export type Proposal = Pick<Trial, 'candidate' | 'params'>;

/** Exploration ends once this many trials in a row have lowered the best loss by less than this share. */
const STALL = { trials: 12, gain: 0.003 };
/** A family outside the blend goes on with its portfolio, or is explored, while its loss is within this factor of the best. */
const CONTENDING = { portfolio: 1.3, explore: 1.03 };
/** A family's claim on the time is this plus its weight in the blend. */
const LEAST_CLAIM = 0.15;
/** A family borrows features this far into its portfolio. */
const BORROWING_PLACE = 0.2;

const includes = (tried: readonly Proposal[], candidate: number, params: Params): boolean =>
  tried.some(
    (trial) =>
      trial.candidate === candidate &&
      Object.entries(params).every(([name, value]) => String(trial.params[name]) === String(value)),
  );

const triedIn = ({ history }: Standings): Trial[] => history.map(({ trial }) => trial);

/**
 * Each entry takes the encoding and the target's scale from its family's best trial, unless it sets its own. A family
 * moves through its entries at a rate that grows with its weight in the blend, so a short search spends its time there.
 */
export function untriedEntries(portfolio: readonly PortfolioEntry[], standings: Standings): Proposal[] {
  const tried = triedIn(standings);
  const leaders = standings.leaders();
  const added = addedFeaturesOf(leaders[0].trial.params);
  return portfolio
    .flatMap(({ candidate, initialParams, borrowsFeatures }) => {
      const leader = leaders.find(({ trial }) => trial.candidate === candidate);
      if (!leader) return [];
      const weight = standings.weightOfFamily(candidate);
      const own = weight > 0 || standings.isWithin(CONTENDING.portfolio, leader) ? initialParams : [];
      const entries = own.flatMap((params, turn, { length }) =>
        includes(tried, candidate, params) ? [] : { params, place: turn / length },
      );
      if (borrowsFeatures && !includes(tried, candidate, added))
        entries.unshift({ params: { ...leader.trial.params, ...added }, place: BORROWING_PLACE });
      return entries.map(({ params, place }) => ({
        candidate,
        params: { ...representationOf(leader.trial.params), ...params },
        place: place / (LEAST_CLAIM + weight),
      }));
    })
    .sort((a, b) => a.place - b.place);
}

export function hasStalled(portfolio: readonly PortfolioEntry[], standings: Standings): boolean {
  const tried = triedIn(standings);
  const losses = standings.history.map((finished) => standings.lossOf(finished));
  const listed = portfolio.flatMap(({ candidate, initialParams }) =>
    initialParams.filter((params) => includes(tried, candidate, params)),
  );
  const best = Math.min(...losses);
  const earlierBest = Math.min(...losses.slice(0, -STALL.trials));
  return best === 0 || (losses.length - listed.length >= STALL.trials && best > (1 - STALL.gain) * earlierBest);
}

/** Draws up to `count` trials by TPE. The families that the blend needs take turns, and the best gets every other trial. */
export function* drawnNearLeaders(
  portfolio: readonly PortfolioEntry[],
  standings: Standings,
  seed: number,
  count: number,
): Generator<Proposal> {
  const { history } = standings;
  const tried: Proposal[] = triedIn(standings);
  const leaders = standings
    .leaders()
    .filter(
      (leader, rank) =>
        rank === 0 ||
        standings.weightOfFamily(leader.trial.candidate) >= LEAST_CLAIM ||
        standings.isWithin(CONTENDING.explore, leader),
    );
  const random = new Random(deriveSeed(seed, 100 + history.length));
  for (let turn = history.length; turn < history.length + Math.max(count, 2 * leaders.length); turn++) {
    const { trial: leader } =
      leaders[turn % 2 === 0 || leaders.length === 1 ? 0 : 1 + ((turn >> 1) % (leaders.length - 1))];
    const { candidate } = leader;
    const space = portfolio.find((entry) => entry.candidate === candidate)?.space;
    const observations = history
      .filter(({ trial }) => trial.candidate === candidate)
      .map((finished) => ({ params: finished.trial.params, objective: -standings.lossOf(finished) }));
    const params = space && drawNearBest(space, observations, random, (drawn) => !includes(tried, candidate, drawn));
    if (!params) continue;
    tried.push({ candidate, params });
    yield { candidate, params: { ...leader.params, ...params } };
  }
}
