import type { Matrix } from '../../../data/matrix.js';
import type { Arena } from '../../../wasm/arena.js';
import type { TrainingSet } from '../../estimator.js';
import { forEachCell, slotsOf } from '../../weighted-sums/column-profile.js';
import type { Input, Inputs } from '../inputs.js';
import type { Layout } from '../layout.js';
import type { Targets } from '../targets.js';

/** Scaled rows, as training reads them. */
export interface StoredRows {
  /** The arrays that the kernels' `Encoder` points to. */
  cells: { dense: Float32Array; rowStarts: Uint32Array; columns: Uint32Array; values: Float32Array };
  targets: Float32Array;
  /** The row weights have a mean of 1 over `rows`. */
  rowWeights: Float32Array;
  /** The rows with positive weight. A batch is a subarray of this array, which may be shuffled. */
  rows: Uint32Array;
}

export function storeRows(
  arena: Arena,
  { features, target }: Pick<TrainingSet, 'features' | 'target'>,
  weights: Float64Array,
  layout: Layout,
  { center, scale }: Targets,
): StoredRows {
  const total = weights.reduce((sum, weight) => sum + weight);
  const rows = arena.allocate(
    Uint32Array,
    weights.reduce((count, weight) => count + Number(weight > 0), 0),
  );
  for (let row = 0, at = 0; row < weights.length; row++) if (weights[row] > 0) rows[at++] = row;
  const targets = new Float32Array(target.length);
  const rowWeights = new Float32Array(target.length);
  for (const row of rows) {
    targets[row] = scale > 0 ? (target[row] - center) / scale : 0;
    rowWeights[row] = (weights[row] / total) * rows.length;
  }
  return { cells: storeCells(arena, features, weights, layout), targets, rowWeights, rows };
}

function storeCells(
  arena: Arena,
  matrix: Matrix,
  rowWeights: Float64Array,
  { inputs, denseWidth }: Layout,
): StoredRows['cells'] {
  const { rowCount } = matrix;
  const dense = arena.allocate(Float32Array, rowCount * denseWidth);
  const zeroRow = Float32Array.from(inputs.dense, ({ center, scale }) => -center / scale);
  for (let row = 0; row < rowCount; row++) dense.set(zeroRow, row * denseWidth);

  const rowStarts = arena.allocate(Uint32Array, rowCount + 1);
  forEachInputCell(matrix, rowWeights, inputs.byBlock, (row, { number, isSparse }, value) => {
    if (isSparse) rowStarts[row + 1]++;
    else dense[row * denseWidth + number] = value;
  });
  for (let row = 0; row < rowCount; row++) rowStarts[row + 1] += rowStarts[row];

  const columns = arena.allocate(Uint32Array, rowStarts[rowCount]);
  const values = arena.allocate(Float32Array, rowStarts[rowCount]);
  const next = rowStarts.slice();
  const sparse = inputs.byBlock.map((own) => own.filter(({ isSparse }) => isSparse));
  forEachInputCell(matrix, rowWeights, sparse, (row, { number }, value) => {
    columns[next[row]] = number;
    values[next[row]++] = value;
  });
  return { dense, rowStarts, columns, values };
}

/** Visits the cells whose raw value is not 0, with their scaled values. */
function forEachInputCell(
  { blocks }: Matrix,
  rowWeights: Float64Array,
  byBlock: Inputs['byBlock'],
  visit: (row: number, input: Input, value: number) => void,
): void {
  for (const [place, block] of blocks.entries()) {
    const inputs = byBlock[place];
    if (inputs.length === 0) continue;
    const slots = slotsOf(inputs, block.width);
    forEachCell(block, rowWeights, (row, index, value) => {
      if (slots[index] === inputs.length) return;
      const input = inputs[slots[index]];
      visit(row, input, (value - input.center) / input.scale);
    });
  }
}
