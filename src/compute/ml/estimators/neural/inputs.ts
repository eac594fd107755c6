import { forEachCell, profileColumns, slotsOf, type ColumnProfile } from '../weighted-sums/column-profile.js';
import { widthOf, type Matrix } from '../../data/matrix.js';
import type { Arena } from '../../wasm/arena.js';
import { roundUp } from './layout.js';

/** A feature with less variance is ignored, which keeps the weights of raw features finite. */
const SMALLEST_VARIANCE = 1e-200;

/** A feature as the network sees it: `(value - center) / scale`. */
export interface Input {
  /** The feature's index within its block, within the matrix, and among the network's inputs. */
  index: number;
  feature: number;
  number: number;
  center: number;
  scale: number;
  /** The standard deviation and mean square of the scaled values. */
  deviation: number;
  meanSquare: number;
  isSparse: boolean;
}

export interface Inputs {
  byBlock: Input[][];
  dense: Input[];
  sparse: Input[];
}

/** The input arrays that the kernels' `Network` points to. */
export interface StoredInputs {
  dense: Float32Array;
  rowStarts: Uint32Array;
  columns: Uint32Array;
  values: Float32Array;
}

/**
 * Selects the non-constant features. Scaling and storage depend on the values alone, so dense and sparse blocks give
 * the same network.
 */
export function chooseInputs({ blocks }: Matrix, rowWeights: Float64Array): Inputs {
  const byBlock = blocks.map((block, place) => {
    const first = widthOf(blocks.slice(0, place));
    const varying = profileColumns(block, rowWeights).filter(({ variance }) => variance > SMALLEST_VARIANCE);
    return varying.map((column) => inputOf(column, first));
  });
  const dense = byBlock.flat().filter(({ isSparse }) => !isSparse);
  const sparse = byBlock.flat().filter(({ isSparse }) => isSparse);
  dense.concat(sparse).forEach((input, number) => (input.number = number));
  return { byBlock, dense, sparse };
}

/**
 * Standardizes a column, unless it is mostly zeros. Such a column stays sparse and its non-zero values are scaled to
 * about 1, because standardizing would make rare values huge.
 */
function inputOf({ index, mean, variance, nonZeroShare }: ColumnProfile, first: number): Input {
  const place = { index, feature: first + index, number: 0 };
  if (nonZeroShare > 1 / 3)
    return { ...place, center: mean, scale: Math.sqrt(variance), deviation: 1, meanSquare: 1, isSparse: false };
  const scale = Math.sqrt((variance + mean * mean) / nonZeroShare);
  const deviation = Math.sqrt(variance) / scale;
  return { ...place, center: 0, scale, deviation, meanSquare: nonZeroShare, isSparse: true };
}

export function storeInputs(arena: Arena, matrix: Matrix, rowWeights: Float64Array, inputs: Inputs): StoredInputs {
  const { rowCount } = matrix;
  const width = roundUp(inputs.dense.length, 4);
  const dense = arena.allocate(Float32Array, rowCount * width);
  const zeroRow = Float32Array.from(inputs.dense, ({ center, scale }) => -center / scale);
  for (let row = 0; row < rowCount; row++) dense.set(zeroRow, row * width);

  const rowStarts = arena.allocate(Uint32Array, rowCount + 1);
  forEachInputCell(matrix, rowWeights, inputs, (row, { number }, value) => {
    if (number < zeroRow.length) dense[row * width + number] = value;
    else rowStarts[row + 1]++;
  });
  for (let row = 0; row < rowCount; row++) rowStarts[row + 1] += rowStarts[row];

  const columns = arena.allocate(Uint32Array, rowStarts[rowCount]);
  const values = arena.allocate(Float32Array, rowStarts[rowCount]);
  if (values.length > 0) {
    const next = rowStarts.slice();
    forEachInputCell(matrix, rowWeights, inputs, (row, { number }, value) => {
      if (number < zeroRow.length) return;
      columns[next[row]] = number - zeroRow.length;
      values[next[row]++] = value;
    });
  }
  return { dense, rowStarts, columns, values };
}

/** Visits the cells whose raw value is not 0, with their scaled values. */
function forEachInputCell(
  { blocks }: Matrix,
  rowWeights: Float64Array,
  { byBlock }: Inputs,
  visit: (row: number, input: Input, value: number) => void,
): void {
  for (const [place, block] of blocks.entries()) {
    const inputs = byBlock[place];
    const slots = slotsOf(inputs, block.width);
    forEachCell(block, rowWeights, (row, index, value) => {
      if (slots[index] === inputs.length) return;
      const input = inputs[slots[index]];
      visit(row, input, (value - input.center) / input.scale);
    });
  }
}
