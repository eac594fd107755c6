import { wordsOfName } from '../../../shared/spelling.js';
import type { Warning } from '../../../shared/codes/codes.js';
import { limits } from '../../../shared/limits.js';
import { quote } from '../../../shared/messages.js';
import type { Column, Frame } from '../data/frame.js';
import type { Examples } from '../pipeline/examples.js';
import { featureColumns, type Experiment } from '../spec/experiment.js';

/** A whole-number target with no more values than this may be codes, whatever else is known of it. */
const FEW_VALUES = 20;
/** Codes repeat: at least half of them have this many rows. */
const ROWS_PER_CODE = 3;
const CODE_WORD = /^(id|code|class|label|category|type)$/;
const SAMPLE = { rows: 20_000, columns: 100 };
/** A feature tells the target's values apart when its F statistic is at least this. Noise then adds at most 1/F to its roughness. */
const MIN_F = 5;
/** Roughness is near 1 when the values' order means nothing, and near 0 when it does. */
const ROUGH = 0.6;

/**
 * Takes a feature's mean for each value of the target. `f` is the F statistic of those means, and `roughness` their von Neumann
 * ratio, which compares the steps between neighbouring values with the whole spread. `ranks` has each row's value.
 */
function profileOf(column: Column, ranks: Int32Array, valueCount: number): { f: number; roughness: number } {
  const cells = column.kind === 'numbers' ? column.values : column.codes;
  const groups = Array.from({ length: valueCount }, () => ({ rows: 0, mean: 0 }));
  let withinSquares = 0;
  for (let row = 0; row < ranks.length; row += Math.ceil(ranks.length / SAMPLE.rows)) {
    if (Number.isNaN(cells[row])) continue;
    const group = groups[ranks[row]];
    const offset = cells[row] - group.mean;
    group.mean += offset / ++group.rows;
    withinSquares += offset * (cells[row] - group.mean);
  }
  const seen = groups.filter(({ rows }) => rows > 0);
  const rowCount = seen.reduce((sum, { rows }) => sum + rows, 0);
  const overall = seen.reduce((sum, { rows, mean }) => sum + (rows * mean) / rowCount, 0);
  const betweenSquares = seen.reduce((sum, { rows, mean }) => sum + rows * (mean - overall) ** 2, 0);
  const stepSquares = seen
    .slice(1)
    .reduce((sum, { rows, mean }, at) => sum + (mean - seen[at].mean) ** 2 / (1 / rows + 1 / seen[at].rows), 0);
  return {
    f: seen.length > FEW_VALUES ? (betweenSquares / (seen.length - 1) / withinSquares) * (rowCount - seen.length) : 0,
    roughness: stepSquares / betweenSquares,
  };
}

/**
 * Rows with neighbouring amounts resemble each other, and rows with neighbouring codes do not. Only features that tell the
 * values apart are asked.
 */
function orderMeansNothing(
  frame: Frame,
  features: readonly string[],
  target: Float64Array,
  values: readonly number[],
): boolean {
  const rankOf = new Map(values.map((value, rank) => [value, rank]));
  const ranks = Int32Array.from(target, (value) => rankOf.get(value) ?? 0);
  const telling = features
    .slice(0, SAMPLE.columns)
    .map((name) => profileOf(frame.column(name), ranks, values.length))
    .filter(({ f }) => f >= MIN_F);
  // Codes give no feature a smooth course, so one such feature is enough to show a quantity.
  return (
    telling.length > 0 &&
    telling.every(({ roughness }) => roughness > ROUGH / 2) &&
    telling.some(({ roughness }) => roughness > ROUGH)
  );
}

function mayBeCodes({ frame, target }: Examples, experiment: Experiment): boolean {
  if (!target.values.every(Number.isInteger)) return false;
  const counts = new Map<number, number>();
  for (const value of target.values) {
    counts.set(value, (counts.get(value) ?? 0) + 1);
    if (counts.size > limits.MAX_CLASSES) return false;
  }
  const repeated = [...counts.values()].filter((rows) => rows >= ROWS_PER_CODE).length;
  if (counts.size < 3 || repeated < counts.size / 2) return false;
  if (counts.size <= FEW_VALUES || CODE_WORD.test(wordsOfName(target.name).at(-1) ?? '')) return true;
  return orderMeansNothing(
    frame,
    featureColumns(experiment),
    target.values,
    [...counts.keys()].sort((a, b) => a - b),
  );
}

/** Warns when the task was inferred from a target of whole numbers that could as well be of the other kind. */
export function taskGuessWarnings(training: Examples, experiment: Experiment): Warning[] {
  const target = experiment.columns.find(({ name }) => name === experiment.target);
  if (!experiment.isTaskGuessed || !target || target.distinct <= 2) return [];
  const isClassified = experiment.task === 'classification';
  if (!(isClassified ? target.type === 'integer' : mayBeCodes(training, experiment))) return [];
  const advice = isClassified
    ? 'classes. If they are counts or amounts, set task to "regression"; "classification" confirms the guess.'
    : 'a quantity. If they are codes for classes, set task to "classification"; "regression" confirms the guess.';
  const message = `The target ${quote(target.name)} has ${target.distinct} different whole numbers, which were taken for ${advice}`;
  return [{ code: 'task_guessed', message }];
}
