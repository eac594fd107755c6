// Without a modelType, each column gets a Gaussian, multinomial or Bernoulli likelihood, and the log-likelihoods are
// summed.
import { listOf } from '../../../../shared/messages.js';
import type { ColumnProfile } from '../weighted-sums/column-profile.js';
import { countEvidence, presenceEvidence } from './discrete.js';
import type { Classes, ColumnSet, Evidence } from './evidence.js';
import { gaussianEvidence, type VarianceFloor } from './gaussian.js';
import { isBinary, narrowed, type ModelType } from './model-types.js';

/** A multinomial sees only proportions, so it needs a few columns to compare. */
const FEWEST_COUNT_COLUMNS = 3;
/** A column with a larger fraction of zeros than this is far from Gaussian, and may be a count. */
const ZERO_SHARE_OF_COUNTS = 0.25;
/**
 * Integer columns with a larger non-zero mean are amounts, which would dominate a multinomial. They are treated as
 * counts only if there are WIDE_TABLE_COLUMNS of them.
 */
const LARGEST_USUAL_COUNT = 20;
const WIDE_TABLE_COLUMNS = 50;

/**
 * The variance floor is relative to each column, so that neither its unit nor a class in which it is constant lets it
 * dominate the other features.
 */
const floor: VarianceFloor = (variance, pooled, overall) => Math.max(variance, 0.01 * pooled, 1e-6 * overall);

export interface Choice {
  modelType: ModelType | 'mixed';
  description: string;
  evidence: Evidence[];
}

export function chooseModel(all: readonly ColumnSet[], classes: Classes, smoothing: number): Choice {
  const sets = narrowed(all, ({ variance }) => variance > 0);
  const groups = countGroups(sets);
  const counts = new Set(groups.flat().flatMap(({ columns }) => columns));
  const flags = narrowed(sets, (column) => !counts.has(column) && isBinary(column));
  const measurements = narrowed(sets, (column) => !counts.has(column) && !isBinary(column));
  const members = { gaussian: measurements, multinomial: groups.flat(), bernoulli: flags };
  const kinds = (['gaussian', 'multinomial', 'bernoulli'] as const).filter((type) => members[type].length > 0);
  const options = { smoothing, countsUnlisted: false };
  return {
    modelType: kinds.length > 1 ? 'mixed' : (kinds[0] ?? 'gaussian'),
    description:
      kinds.map((type) => `${type} for ${listOf(sourcesOf(members[type]))}`).join('; ') ||
      'the class shares alone, as no feature varies',
    evidence: [
      ...measurements.map((set) => gaussianEvidence(set, classes, floor)),
      ...flags.map((set) => presenceEvidence(set, classes, options)),
      ...groups.map((group) => countEvidence(group, classes, options)),
    ],
  };
}

/**
 * Groups the columns that share a multinomial: each sparse block of counts or TF-IDF, and all dense counts together.
 */
function countGroups(sets: readonly ColumnSet[]): ColumnSet[][] {
  const sparse = sets.filter(
    ({ block, columns }) => block.kind === 'sparse' && columns.every(({ lowest }) => lowest >= 0),
  );
  const whole = narrowed(sets, (column, { block }) => block.kind === 'dense' && looksLikeCount(column));
  const isWide = whole.flatMap(({ columns }) => columns).length >= WIDE_TABLE_COLUMNS;
  const dense = narrowed(whole, ({ mean, nonZeroShare }) => isWide || mean / nonZeroShare <= LARGEST_USUAL_COUNT);
  return [...sparse.map((set) => [set]), dense].filter(
    (group) => group.flatMap(({ columns }) => columns).filter((column) => !isBinary(column)).length >= fewestFor(group),
  );
}

/**
 * Returns the number of non-binary columns that a multinomial needs. In a wide sparse block, such as short texts, one
 * repeated word shows that the 0/1 columns are counts too.
 */
function fewestFor(group: readonly ColumnSet[]): number {
  const isWide = group.some(({ block, columns }) => block.kind === 'sparse' && columns.length >= FEWEST_COUNT_COLUMNS);
  return isWide ? 1 : FEWEST_COUNT_COLUMNS;
}

function looksLikeCount(column: ColumnProfile): boolean {
  return column.isWhole && column.lowest === 0 && !isBinary(column) && 1 - column.nonZeroShare > ZERO_SHARE_OF_COUNTS;
}

function sourcesOf(sets: readonly ColumnSet[]): string[] {
  return [...new Set(sets.flatMap(({ block, columns }) => columns.map(({ index }) => block.feature(index).source)))];
}
