import { TrainingError } from '../../data/errors.js';
import { quote } from '../../../../shared/messages.js';
import type { ColumnProfile } from '../weighted-sums/column-profile.js';
import { countEvidence, presenceEvidence } from './discrete.js';
import type { Classes, ColumnSet, Evidence } from './evidence.js';
import { gaussianEvidence } from './gaussian.js';
import type { ErrorCode } from '../../../../shared/codes/codes.js';

export const MODEL_TYPES = ['multinomial', 'complement', 'bernoulli', 'gaussian'] as const;
export type ModelType = (typeof MODEL_TYPES)[number];

/** Spark adds this fraction of the largest variance to every variance. */
const VARIANCE_SMOOTHING = 1e-9;

export const isBinary = ({ lowest, highest, isWhole }: ColumnProfile): boolean =>
  isWhole && lowest >= 0 && highest <= 1;

/** Filters the columns of each set, and drops the sets that become empty. */
export function narrowed(
  sets: readonly ColumnSet[],
  keep: (column: ColumnProfile, set: ColumnSet) => boolean,
): ColumnSet[] {
  return sets
    .map((set) => ({ ...set, columns: set.columns.filter((column) => keep(column, set)) }))
    .filter(({ columns }) => columns.length > 0);
}

/** Fits one type of likelihood to all features, as Spark does. */
export function evidenceOfType(
  type: ModelType,
  sets: readonly ColumnSet[],
  classes: Classes,
  smoothing: number,
): Evidence[] {
  if (type === 'gaussian') {
    const largest = sets.flatMap(({ columns }) => columns).reduce((most, { variance }) => Math.max(most, variance), 0);
    const floor = (variance: number): number => variance + VARIANCE_SMOOTHING * largest;
    return narrowed(sets, ({ variance }) => variance > 0).map((set) => gaussianEvidence(set, classes, floor));
  }
  const whole = sets.filter(({ block }) => block.width > 0).map(withUnusedColumns);
  const options = { smoothing, countsUnlisted: true };
  if (type === 'bernoulli') {
    refuse(
      sets,
      (column) => !isBinary(column),
      'not_binary',
      'values other than 0 and 1, which modelType "bernoulli" cannot use. Turn it into 0 and 1',
    );
    return whole.map((set) => presenceEvidence(set, classes, options));
  }
  refuse(
    sets,
    ({ lowest }) => lowest < 0,
    'negative_counts',
    `negative values, and modelType "${type}" needs counts. Rescale it with a MinMaxScaler stage`,
  );
  return [countEvidence(whole, classes, options, type === 'complement')];
}

function refuse(
  sets: readonly ColumnSet[],
  isUnfit: (column: ColumnProfile) => boolean,
  code: ErrorCode,
  fault: string,
): void {
  const [unfit] = narrowed(sets, isUnfit);
  if (!unfit) return;
  const { name } = unfit.block.feature(unfit.columns[0].index);
  throw new TrainingError(code, `Feature ${quote(name)} has ${fault}, use "gaussian", or leave modelType out.`);
}

/**
 * Adds all-zero columns to a set. A dense block lists all its columns, and a sparse one at least one, because an ONNX
 * lookup table cannot be empty.
 */
function withUnusedColumns(set: ColumnSet): ColumnSet {
  const { block } = set;
  if (block.kind === 'sparse' && set.columns.length > 0) return set;
  const zeros = { nonZeroCount: 0, nonZeroShare: 0, lowest: 0, highest: 0, isWhole: true, mean: 0, variance: 0 };
  const columns = Array.from({ length: block.kind === 'dense' ? block.width : 1 }, (_, index) => ({ index, ...zeros }));
  for (const column of set.columns) columns[column.index] = column;
  return { ...set, columns };
}
