import { dot, scale } from '../../estimators/optimize/vectors.js';
import { categoryCells, Residuals, type Cells } from './residuals.js';

/** A candidate is cut into this many intervals, a power of 2. Missing values have a cell after them. */
const INTERVALS = 16;
/** The cuts are the quantiles of about this many values. */
const CUT_SAMPLE = 128;
/** The work of the screen grows with the columns, as that of a fit does. */
const CANDIDATES_PER_COLUMN = 24;
const MAX_CANDIDATES = 3000;
/** A candidate whose intervals correlate with another feature's by more than this repeats it. */
const MAX_CORRELATION = 0.98;
/** Of two columns whose spreads differ by more than this factor, a sum or difference is only the wider one again. */
const MAX_SPREAD_RATIO = 10;
/** Only this many leading columns are paired, which bounds the work on a wide table. */
const MAX_OPERANDS = 100;
/** Correlations are measured on this many rows. */
const PROFILE_ROWS = 512;
/** A sum or difference that varies by less than this share of its operands is rounding error. */
const ROUNDING = 1e-9;

/** Each is named as its ONNX operator is. */
export const OPERATORS = { Div: '/', Sub: '-', Mul: '*', Add: '+' } as const;
export type Operator = keyof typeof OPERATORS;

/** `left` and `right` are column indices. */
export interface Combination {
  operator: Operator;
  left: number;
  right: number;
}

/** A column's values in the sampled rows. */
export interface SampledColumn {
  values: Float64Array;
  categories?: number;
}

/** Writes the results to `into`. One that is not finite, as after a division by 0, is missing. */
export function combine(operator: Operator, left: Float64Array, right: Float64Array, into: Float64Array): Float64Array {
  const { length } = left;
  if (operator === 'Div') for (let row = 0; row < length; row++) into[row] = left[row] / right[row];
  else if (operator === 'Sub') for (let row = 0; row < length; row++) into[row] = left[row] - right[row];
  else if (operator === 'Mul') for (let row = 0; row < length; row++) into[row] = left[row] * right[row];
  else for (let row = 0; row < length; row++) into[row] = left[row] + right[row];
  // Infinity times 0 is NaN.
  for (let row = 0; row < length; row++) into[row] += into[row] * 0;
  return into;
}

/** Up to about `count` of the values that are not missing, in ascending order. */
export function sortedSample(values: Float64Array, count: number): Float64Array {
  const stride = Math.max(1, Math.floor(values.length / count));
  const sample = new Float64Array(Math.ceil(values.length / stride));
  let size = 0;
  for (let row = 0; row < values.length; row += stride) if (!Number.isNaN(values[row])) sample[size++] = values[row];
  return sample.subarray(0, size).sort();
}

function intervalCells(values: Float64Array, sorted: Float64Array): Cells {
  const cuts = new Float64Array(INTERVALS);
  for (let at = 1; at < INTERVALS; at++) cuts[at] = sorted[Math.floor((at * sorted.length) / INTERVALS)];
  const ofRow = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    let cell = 0;
    for (let step = INTERVALS >> 1; step > 0; step >>= 1) cell += step & -Number(value > cuts[cell + step]);
    ofRow[row] = value === value ? cell : INTERVALS;
  }
  return { ofRow, size: INTERVALS + 1 };
}

/** The interval numbers of some rows, centered and of length 1, so that a dot product is a rank correlation. */
function profileOf({ ofRow }: Cells): Float64Array {
  const stride = Math.ceil(ofRow.length / PROFILE_ROWS);
  const profile = new Float64Array(Math.ceil(ofRow.length / stride));
  let [sum, count] = [0, 0];
  for (let row = 0; row < ofRow.length; row += stride) {
    if (ofRow[row] === INTERVALS) continue;
    sum += ofRow[row];
    count++;
  }
  for (let at = 0; at < profile.length; at++)
    if (ofRow[at * stride] < INTERVALS) profile[at] = ofRow[at * stride] - sum / count;
  scale(profile, 1 / (Math.sqrt(dot(profile, profile)) || 1));
  return profile;
}

interface Operand {
  column: number;
  profile: Float64Array;
  /** The interquartile range, or the whole range where that is 0. */
  spread: number;
  /** The larger of the quartiles' absolute values. */
  size: number;
  /** The share of the values that are 0 or less, which make a poor denominator. */
  notPositive: number;
}

function operandOf(column: number, values: Float64Array, cells: Cells): Operand {
  const sorted = sortedSample(values, 4 * CUT_SAMPLE);
  const at = (share: number): number => sorted[Math.floor(share * (sorted.length - 1))];
  return {
    column,
    profile: profileOf(cells),
    spread: at(0.75) - at(0.25) || at(1) - at(0),
    size: Math.max(Math.abs(at(0.25)), Math.abs(at(0.75))),
    notPositive: sorted.filter((value) => value <= 0).length / sorted.length,
  };
}

/**
 * Lists up to `count` candidates from operands in order of importance. Pairs of leading columns come first, and so do
 * pairs that are nearly alike, whose small differences no split on either one can see.
 */
function candidatesOf(operands: readonly Operand[], count: number): Combination[] {
  const pairs = operands.flatMap((first, firstRank) =>
    operands.slice(firstRank + 1).map((second, offset) => {
      const correlation = dot(first.profile, second.profile);
      const ranks = (firstRank + 2) * (firstRank + offset + 3);
      return { first, second, order: ranks * (1.01 - Math.abs(correlation)) };
    }),
  );
  return pairs
    .sort((a, b) => a.order - b.order)
    .slice(0, count)
    .flatMap(({ first, second }): Combination[] => {
      const [left, right] = first.notPositive < second.notPositive ? [second, first] : [first, second];
      const areAlike = Math.max(left.spread / right.spread, right.spread / left.spread) <= MAX_SPREAD_RATIO;
      const operators: Operator[] = areAlike ? ['Div', 'Sub', 'Mul', 'Add'] : ['Div', 'Mul'];
      return operators.map((operator) => ({ operator, left: left.column, right: right.column }));
    })
    .slice(0, count);
}

/** Finds up to `count` combinations of numeric columns that explain what the columns do not explain one by one. */
export function findCombinations(
  columns: readonly SampledColumn[],
  residuals: Residuals,
  count: number,
): Combination[] {
  const cells = columns.map(({ values, categories }) =>
    categories === undefined
      ? intervalCells(values, sortedSample(values, 4 * CUT_SAMPLE))
      : categoryCells(values, categories),
  );
  const operands = residuals
    .fit(cells)
    .filter((column) => columns[column].categories === undefined && hasThreeValues(columns[column].values))
    .slice(0, MAX_OPERANDS)
    .map((column) => operandOf(column, columns[column].values, cells[column]));
  if (operands.length < 2) return [];
  const sizes = new Map(operands.map(({ column, size }) => [column, size]));
  const spare = new Float64Array(columns[0].values.length);
  const cellsOf = ({ operator, left, right }: Combination): Cells | undefined => {
    const values = combine(operator, columns[left].values, columns[right].values, spare);
    const sorted = sortedSample(values, CUT_SAMPLE);
    const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
    const isSum = operator === 'Add' || operator === 'Sub';
    const size = Math.max(Math.abs(lowest), isSum ? sizes.get(left)! : 0);
    return highest - lowest > ROUNDING * size ? intervalCells(values, sorted) : undefined;
  };
  const profiles = operands.map(({ profile }) => profile);
  const isNew = (candidate: Cells): boolean => {
    const profile = profileOf(candidate);
    if (profiles.some((other) => Math.abs(dot(profile, other)) > MAX_CORRELATION)) return false;
    profiles.push(profile);
    return true;
  };
  const candidateCount = Math.min(MAX_CANDIDATES, Math.max(CANDIDATES_PER_COLUMN * operands.length, 4 * count));
  return residuals.choose(candidatesOf(operands, candidateCount), count, cellsOf, isNew);
}

function hasThreeValues(values: Float64Array): boolean {
  const seen = new Set<number>();
  return values.some((value) => !Number.isNaN(value) && seen.add(value).size > 2);
}
