import { dot } from '../../estimators/optimize/vectors.js';
import { holdsStrings, type ColumnSchema, type Frame } from '../../data/frame.js';
import { neededFor, withDerived } from '../../pipeline/derived.js';
import type { Examples } from '../../pipeline/examples.js';
import { countClasses, type Target } from '../../pipeline/target.js';
import type { Experiment } from '../../spec/experiment.js';
import { cyclesOf } from '../../spec/trial-encoding.js';
import { thinned } from '../partition.js';
import { groupingOf, groupTest, normalScore, roughnessTest, type FTest, type Grouping } from './anova.js';
import { residualsOf, standardized, type AdditiveTerms } from './residuals.js';

/** The screening reads a sample of about this many cells, within these bounds on its rows. */
const SAMPLE = { cells: 400_000, minRows: 2000, maxRows: 30_000 };
const MAX_EFFECTS = 8;
/** Only the most frequent classes are screened. */
const MAX_OUTCOMES = 3;
/** An effect is significant from this standard normal score on. */
const MIN_SCORE = 3;
const MIN_CODES = 5;
/** Codes must explain this share of the residual variance, and vary from neighbour to neighbour by this share of their effect. */
const MIN_CODE_SHARE = { ofResiduals: 0.01, ofEffect: 0.05 };
/** The F statistics, against the variation between neighbouring codes, from which their order matters. */
const ORDERED = { slope: 7, curve: 2 };
/** Residual variance below this share of the target's is rounding error. */
const EXACT = 1e-9;

/** What matters to the target beyond a linear model. These are only proposals, which trials then validate. */
export interface Effects {
  /** Whole-number columns that act as categories. `isOrdered` says that near values also have similar targets. */
  codes: { name: string; isOrdered: boolean }[];
  /** The names of the dates' significant cycles. */
  cycles: string[];
}

/** A term that the additive model may gain. */
interface Proposal extends AdditiveTerms {
  name: string;
  kind: keyof Effects;
  /** Tests the term on some residuals. Returns nothing if its effect is too small to matter. */
  test(residuals: Float64Array): FTest | undefined;
}

/** The F statistic, or 0 if it is not significant. The largest of n chance scores is about sqrt(2 ln n), so many tests need more. */
function strengthOf(test: FTest | undefined, testCount: number): number {
  if (!test) return 0;
  const f = test.explained / (test.noise + EXACT);
  return normalScore(f, test.freedom) >= Math.max(MIN_SCORE, Math.sqrt(2 * Math.log(testCount)) + 1) ? f : 0;
}

function outcomesOf(target: Target, inLogs: boolean): Float64Array[] {
  const counts = countClasses(target);
  if (!counts) return [standardized(inLogs ? target.values.map(Math.log1p) : target.values)];
  return [...counts.keys()]
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, Math.min(MAX_OUTCOMES, counts.length - 1))
    .map((index) => standardized(target.values.map((label) => Number(label === index))));
}

/** Group means say little unless values repeat. */
const repeats = ({ sizes }: Grouping): boolean => sizes.reduce((sum, size) => sum + size, 0) >= 1.2 * sizes.length + 10;

function codeProposals({ name, type }: ColumnSchema, frame: Frame): Proposal[] {
  if (type !== 'integer' && type !== 'number') return [];
  const column = frame.numbers(name);
  if (!column.every((value) => Number.isSafeInteger(value) || Number.isNaN(value))) return [];
  const grouping = groupingOf(column);
  const count = grouping.values.length;
  if (count < MIN_CODES || !repeats(grouping)) return [];
  const test = (residuals: Float64Array): FTest | undefined => {
    const [rough, all] = [roughnessTest(grouping, residuals), groupTest(grouping, residuals)];
    const excess = rough.explained - rough.noise;
    const matters =
      excess * count >= MIN_CODE_SHARE.ofResiduals * all.noise * residuals.length &&
      excess >= MIN_CODE_SHARE.ofEffect * (all.explained - all.noise);
    return matters ? rough : undefined;
  };
  return [{ name, kind: 'codes', slopes: [], groupings: [grouping], test }];
}

/** Whether a slope, or else a smooth curve, explains more than it would for codes in arbitrary order. */
function isOrdered(column: Float64Array, outcome: Float64Array): boolean {
  const [grouping, scaled] = [groupingOf(column), standardized(column)];
  const [rough, all] = [roughnessTest(grouping, outcome), groupTest(grouping, outcome)];
  const slope = dot(scaled, outcome) ** 2 / dot(scaled, scaled);
  const arbitrary = Math.max(rough.explained, all.noise);
  return slope > ORDERED.slope * arbitrary || all.explained > ORDERED.curve * arbitrary;
}

function cycleProposals(column: ColumnSchema, frame: Frame, taken: ReadonlySet<string>): Proposal[] {
  const cycles = cyclesOf(column).filter(({ terms }) => !terms.some(({ name }) => taken.has(name)));
  if (cycles.length === 0) return [];
  const times = frame.numbers(column.name).filter(Number.isFinite).sort();
  const span = times[times.length - 1] - times[0];
  return cycles.flatMap(({ name, periodSeconds, isSmooth, terms }): Proposal[] => {
    // Within one period, a cycle cannot be told from the trend.
    if (!(span > periodSeconds)) return [];
    const derived = withDerived(frame, terms);
    const values = terms.map((term) => derived.numbers(term.name));
    if (isSmooth) {
      const own = { slopes: values.map(standardized), groupings: [] };
      const freedom = frame.rowCount - terms.length - 1;
      const test = (residuals: Float64Array): FTest => {
        const rest = residualsOf(residuals, own);
        const [before, after] = [dot(residuals, residuals), dot(rest, rest)];
        return {
          explained: (before - after) / terms.length,
          noise: after / freedom,
          freedom: [terms.length, freedom],
        };
      };
      return freedom >= 10 ? [{ name, kind: 'cycles', ...own, test }] : [];
    }
    const grouping = groupingOf(values[0]);
    const test = (residuals: Float64Array): FTest => groupTest(grouping, residuals);
    const isUsable = grouping.values.length > 1 && repeats(grouping);
    return isUsable ? [{ name, kind: 'cycles', slopes: [], groupings: [grouping], test }] : [];
  });
}

/** Forward selection: each step adds the proposal that is strongest for the residuals of the model so far. */
function select(outcomes: readonly Float64Array[], base: AdditiveTerms, proposals: readonly Proposal[]): Proposal[] {
  const chosen: Proposal[] = [];
  let residuals = outcomes;
  while (chosen.length < Math.min(MAX_EFFECTS, proposals.length)) {
    const model = [base, ...chosen];
    const terms = {
      slopes: model.flatMap(({ slopes }) => slopes),
      groupings: model.flatMap(({ groupings }) => groupings),
    };
    residuals = residuals.map((outcome) => residualsOf(outcome, terms));
    const winsorized = residuals.filter((rest) => dot(rest, rest) > EXACT * rest.length).map(standardized);
    const strengths = proposals.map((proposal) =>
      chosen.includes(proposal)
        ? 0
        : Math.max(0, ...winsorized.map((rest) => strengthOf(proposal.test(rest), proposals.length * outcomes.length))),
    );
    const best = Math.max(...strengths);
    if (best === 0) break;
    chosen.push(proposals[strengths.indexOf(best)]);
  }
  return chosen;
}

/** Screens a sample of the training rows for whole numbers that are codes, and a regression's dates for seasons. */
export function findEffects(training: Examples, experiment: Experiment, inLogs: boolean): Effects {
  const columns = experiment.candidates[0].automatic.filter(({ type }) => type !== 'text');
  const maxRows = Math.min(SAMPLE.maxRows, Math.max(SAMPLE.minRows, SAMPLE.cells / columns.length));
  const sample = thinned(training, experiment, maxRows);
  const names = columns.map(({ name }) => name);
  const frame = withDerived(sample.frame, neededFor(names, experiment.derived));
  const taken = new Set(experiment.columns.map(({ name }) => name));
  const proposals = columns.flatMap((column) => [
    ...codeProposals(column, frame),
    ...(experiment.task === 'regression' ? cycleProposals(column, frame, taken) : []),
  ]);
  if (proposals.length === 0) return { codes: [], cycles: [] };

  const base = {
    slopes: columns.filter(({ type }) => !holdsStrings(type)).map(({ name }) => standardized(frame.numbers(name))),
    // A category with few rows a value would absorb every other effect.
    groupings: columns
      .filter(({ type, distinct }) => holdsStrings(type) && distinct <= frame.rowCount / 10)
      .map(({ name }) => groupingOf(Float64Array.from(frame.strings(name).codes))),
  };
  const outcomes = outcomesOf(sample.target, inLogs);
  const chosen = select(outcomes, base, proposals);
  return {
    codes: chosen
      .filter(({ kind }) => kind === 'codes')
      .map(({ name }) => ({ name, isOrdered: outcomes.some((outcome) => isOrdered(frame.numbers(name), outcome)) })),
    cycles: chosen.filter(({ kind }) => kind === 'cycles').map(({ name }) => name),
  };
}
