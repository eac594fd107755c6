import { binEdges } from './bins.js';
import type { Grouping } from './grouping.js';
import { profileSorted, type Sorted } from './ordered-profile.js';
import { sortDoubles } from '../../ml/data/sort-doubles.js';
import {
  doubleSql,
  inBatches,
  load,
  numberSql,
  type ProfiledColumn,
  type Source,
  type StoredColumn,
} from './source.js';

const BATCH_CELLS = 1 << 23;

/**
 * A loaded column. `doubles` is not finite where a value is missing. `values` is the same array, or exact 64-bit
 * integers if doubles would round them.
 */
interface Loaded {
  doubles: Float64Array;
  values: Sorted;
}

/** Two reusable sort buffers, each as long as a column. */
interface Scratch {
  sorted: ArrayBuffer;
  spare: Float64Array;
}

function exceedsDoubles({ type }: StoredColumn, doubles: Float64Array): boolean {
  if (type !== 'integer' && type !== 'timestamp') return false;
  for (let row = 0; row < doubles.length; row++) if (Math.abs(doubles[row]) > Number.MAX_SAFE_INTEGER) return true;
  return false;
}

/** Sorts the non-missing values of each group. The results are views of `scratch`, valid until the next call. */
function sortParts({ doubles, values }: Loaded, scratch: Scratch, sizes: number[], codes?: Uint8Array): Sorted[] {
  const target = values instanceof Float64Array ? new Float64Array(scratch.sorted) : new BigInt64Array(scratch.sorted);
  const starts = new Uint32Array(sizes.length);
  for (let part = 1; part < sizes.length; part++) starts[part] = starts[part - 1] + sizes[part - 1];
  const ends = starts.slice();
  for (let row = 0; row < doubles.length; row++) {
    if (!Number.isFinite(doubles[row])) continue;
    const value = values[row];
    // The comparison turns -0 into 0.
    target[ends[codes ? codes[row] : 0]++] = value === 0 ? 0 : value;
  }
  return sizes.map((_, part) => {
    const present = target.subarray(starts[part], ends[part]);
    return present instanceof Float64Array ? sortDoubles(present, scratch.spare) : present.sort();
  });
}

function profileColumn(column: StoredColumn, loaded: Loaded, grouping: Grouping, scratch: Scratch): ProfiledColumn {
  const rowCount = loaded.doubles.length;
  const [all] = sortParts(loaded, scratch, [rowCount]);
  const hasBins = all.length > 0 && column.type !== 'boolean';
  const edges = hasBins ? binEdges(column.type, Number(all[0]), Number(all.at(-1))) : undefined;
  const overall = profileSorted(column, all, rowCount, edges);
  const sizes = grouping.groups.map((group) => group.rowCount);
  const parts = sizes.length > 0 ? sortParts(loaded, scratch, sizes, grouping.codes) : [];
  return { overall, groups: parts.map((part, group) => profileSorted(column, part, sizes[group], edges)) };
}

/**
 * Profiles number, boolean, date and timestamp columns by sorting them. Columns are loaded in batches that reuse the
 * same buffers.
 */
export async function profileOrderedColumns(
  source: Source,
  columns: StoredColumn[],
  grouping: Grouping,
): Promise<ProfiledColumn[]> {
  const batches = inBatches(columns, source.rowCount, BATCH_CELLS);
  if (batches.length === 0) return [];
  const buffers = batches[0].map(() => new Float64Array(source.rowCount));
  const scratch = { sorted: new ArrayBuffer(buffers[0].byteLength), spare: new Float64Array(source.rowCount) };
  let integers: BigInt64Array | undefined;
  const profiled: ProfiledColumn[] = [];
  for (const batch of batches) {
    await load(source, batch.map(doubleSql), buffers);
    for (const [index, column] of batch.entries()) {
      const loaded: Loaded = { doubles: buffers[index], values: buffers[index] };
      if (exceedsDoubles(column, loaded.doubles)) {
        loaded.values = integers ??= new BigInt64Array(source.rowCount);
        await load(source, [`coalesce(${numberSql(column)}, 0)::BIGINT`], [integers]);
      }
      profiled.push(profileColumn(column, loaded, grouping, scratch));
    }
  }
  return profiled;
}
