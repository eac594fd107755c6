import { classSums, informationOf, type Classes, type ColumnSet, type Evidence } from './evidence.js';
import { TableTerm } from '../weighted-sums/table-term.js';

interface Options {
  smoothing: number;
  /** Whether the columns that a sparse set leaves out are part of the model, as columns that were 0 in training. */
  countsUnlisted: boolean;
}

/**
 * Fits one multinomial over the columns of all `sets`. Complement naive Bayes weights a column by its rarity in the
 * other classes.
 */
export function countEvidence(
  sets: readonly ColumnSet[],
  classes: Classes,
  options: Options,
  complement = false,
): Evidence {
  const { smoothing, countsUnlisted } = options;
  const width = sets.reduce((sum, { block, columns }) => sum + (countsUnlisted ? block.width : columns.length), 0);
  const classCount = classes.totals.length;
  const own = sets.map((set) => classSums(set, classes, (value) => value));
  const chances = chancesOf(own, classCount, smoothing, width);
  const others = () => own.map((sums) => sumsOfOtherClasses(sums, classCount));
  const weights = complement
    ? chancesOf(others(), classCount, smoothing, width).map((table) => table.map((chance) => -Math.log(chance)))
    : chances.map((table) => table.map(Math.log));
  if (!countsUnlisted) for (const table of weights) table.fill(0, -classCount);
  const drawsARow = sets.flatMap(({ columns }) => columns).reduce((sum, { mean }) => sum + mean, 0);
  return {
    terms: sets.map(
      ({ place, columns }, at) => new TableTerm(place, { columns, weights: weights[at], reading: 'value' }),
    ),
    biases: new Float64Array(classCount),
    importances: sets
      .flatMap((set, at) => informationOf(set, classes, (cell) => chances[at][cell]))
      .map(([feature, information]) => [feature, information * drawsARow]),
  };
}

function chancesOf(
  tables: readonly Float64Array[],
  classCount: number,
  smoothing: number,
  width: number,
): Float64Array[] {
  const totals = new Float64Array(classCount).fill(smoothing * width);
  for (const sums of tables) sums.forEach((sum, cell) => (totals[cell % classCount] += sum));
  return tables.map((sums) => sums.map((sum, cell) => (sum + smoothing) / totals[cell % classCount]));
}

function sumsOfOtherClasses(sums: Float64Array, classCount: number): Float64Array {
  const totals = new Float64Array(sums.length / classCount);
  sums.forEach((sum, cell) => (totals[Math.floor(cell / classCount)] += sum));
  return sums.map((sum, cell) => totals[Math.floor(cell / classCount)] - sum);
}

/** Fits a Bernoulli likelihood to each column. */
export function presenceEvidence(set: ColumnSet, classes: Classes, { smoothing, countsUnlisted }: Options): Evidence {
  const { block, place, columns } = set;
  const unlisted = countsUnlisted ? block.width - columns.length : 0;
  const { totals } = classes;
  const present = classSums(set, classes, () => 1);
  const biases = new Float64Array(totals.length);
  const chance = (count: number, cell: number): number =>
    (count + smoothing) / (totals[cell % totals.length] + 2 * smoothing);
  const weights = present.map((count, cell) => {
    const label = cell % totals.length;
    const absence = Math.log(chance(Math.max(totals[label] - count, 0), cell));
    biases[label] += absence * (cell < columns.length * totals.length ? 1 : unlisted);
    return Math.log(chance(count, cell)) - absence;
  });
  if (!countsUnlisted) weights.fill(0, -totals.length);
  const ofPresence = informationOf(set, classes, (cell) => chance(present[cell], cell));
  const ofAbsence = informationOf(set, classes, (cell) => 1 - chance(present[cell], cell));
  return {
    terms: [new TableTerm(place, { columns, weights, reading: 'presence' })],
    biases,
    importances: ofPresence.map(([feature, information], slot) => [feature, information + ofAbsence[slot][1]]),
  };
}
