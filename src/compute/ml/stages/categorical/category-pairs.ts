import { featuresOf, type Blocks } from '../../data/blocks.js';
import { gatherNumbers } from '../../data/frame.js';
import { denseBlock, featureFrom, type DenseBlock } from '../../data/matrix.js';
import type { DenseGraphBlock } from '../../onnx/graph-blocks.js';
import type { Graph, Tensor } from '../../onnx/graph.js';
import { denseColumns, joinDenseInGraph } from '../column-picks.js';
import type { FittedStage, StageContext } from '../stage.js';
import { outcomeSuffixes } from '../supervised/outcomes.js';
import { categoryCells, Residuals, sampleRows, type Cells } from '../supervised/residuals.js';
import { fitStatistics, lookUp, statisticNames, type Encoder } from './category-statistics.js';

const SAMPLE_ROWS = 30_000;
/** The screen visits about this many rows over all its candidates and outcomes. */
const SCREENED_ROWS = 8_000_000;
const MAX_COLUMNS = 200;
/** A pair keeps at most this many of its commonest combinations, which bounds the file. */
const MAX_COMBINATIONS = 20_000;
/** Combinations that first occur after this many others count as unseen, which bounds the memory of a fit. */
const MAX_KEYS = 2 ** 22;
/** Keys below this are looked up in an array, and others in a map. */
const MAX_DIRECT_KEYS = 2 ** 16;

/** The indices of two dense columns of category codes. */
export type Pair = readonly [number, number];

/** Numbers the combinations of two columns' values. A missing value is a value like any other. */
class Combinations {
  /** The key of each combination: its first cell times the second column's size, plus its second cell. */
  readonly keys: number[] = [];
  /** The cells of the rows that it was made from. The last cell is for unseen combinations. */
  readonly cells: Cells;
  private readonly direct?: Int32Array;
  private readonly mapped = new Map<number, number>();

  constructor(first: Cells, second: Cells) {
    const keyCount = first.size * second.size;
    if (keyCount <= MAX_DIRECT_KEYS) this.direct = new Int32Array(keyCount).fill(-1);
    this.cells = this.cellsOf(first, second, true);
  }

  cellsOf(first: Cells, second: Cells, learns = false): Cells {
    const { keys, direct, mapped } = this;
    const ofRow = new Int32Array(first.ofRow.length);
    for (let row = 0; row < ofRow.length; row++) {
      const key = first.ofRow[row] * second.size + second.ofRow[row];
      const known = direct ? direct[key] : (mapped.get(key) ?? -1);
      ofRow[row] = known < 0 ? keys.length : known;
      if (known >= 0 || !learns || keys.length === MAX_KEYS) continue;
      if (direct) direct[key] = keys.length;
      else mapped.set(key, keys.length);
      keys.push(key);
    }
    return { ofRow, size: keys.length + 1 };
  }
}

const cellsIn = (columns: DenseBlock, column: number): Cells =>
  categoryCells(columns.column(column), columns.feature(column).categories!);

/** Finds up to `count` pairs of category columns that explain what the columns do not explain one by one. */
export function findPairs(coded: Blocks, count: number, context: StageContext): Pair[] {
  const columns = denseColumns(coded);
  const rows = sampleRows(context, SAMPLE_ROWS);
  const sample = featuresOf(columns).flatMap(({ categories }, column) =>
    categories ? [{ column, cells: categoryCells(gatherNumbers(columns.column(column), rows), categories) }] : [],
  );
  if (sample.length < 2 || rows.length === 0) return [];
  const residuals = new Residuals(context, rows);
  const leading = residuals
    .fit(sample.map(({ cells }) => cells))
    .slice(0, MAX_COLUMNS)
    .map((at) => sample[at]);
  const candidates = leading
    .flatMap((second, rank) =>
      leading.slice(0, rank).map((first, at) => ({ first, second, order: (at + 2) * (rank + 2) })),
    )
    .sort((a, b) => a.order - b.order)
    .slice(0, Math.max(2 * count, SCREENED_ROWS / rows.length / residuals.outcomeCount));
  return residuals
    .choose(candidates, count, ({ first, second }) => new Combinations(first.cells, second.cells).cells)
    .map(({ first, second }) => [first.column, second.column]);
}

/** The fewest rows that a combination needs, so that at most `MAX_COMBINATIONS` have as many. */
function minRowsOf({ ofRow, size }: Cells): number {
  if (size <= MAX_COMBINATIONS) return 1;
  const counts = new Int32Array(size);
  for (let row = 0; row < ofRow.length; row++) counts[ofRow[row]]++;
  return counts.sort()[size - 1 - MAX_COMBINATIONS] + 1;
}

interface FittedPair {
  pair: Pair;
  sizes: number[];
  combinations: Combinations;
  tables: Float64Array[];
}

/**
 * One LabelEncoder takes the keys of all pairs to rows of statistics. Rare combinations mostly have equal statistics, so
 * each distinct row is stored once. Row 0 is for unseen combinations, and is the same for every pair.
 */
function lookUpInGraph(graph: Graph, columns: Tensor, pairs: readonly FittedPair[]): DenseGraphBlock {
  const rowOf = ({ tables }: FittedPair, cell: number): number[] => tables.map((table) => table[cell]);
  const table = rowOf(pairs[0], pairs[0].combinations.keys.length);
  const width = table.length;
  const places = new Map([[table.join(), 0]]);
  // No key is negative; this one keeps the table from being empty.
  const [keys, rows] = [[-1], [0]];
  pairs.forEach((pair, index) =>
    pair.combinations.keys.forEach((key, cell) => {
      const row = rowOf(pair, cell);
      const text = row.join();
      if (!places.has(text)) places.set(text, table.push(...row) / width - 1);
      if (places.get(text) === 0) return;
      keys.push(key * pairs.length + index);
      rows.push(places.get(text)!);
    }),
  );
  const [first, second] = [0, 1].map((side) =>
    graph.fillNaN(
      graph.columns(
        columns,
        pairs.map(({ pair }) => pair[side]),
      ),
      graph.doubles(pairs.map(({ sizes }) => sizes[side] - 1)),
    ),
  );
  const own = graph.op('Add', [graph.op('Mul', [first, graph.doubles(pairs.map(({ sizes }) => sizes[1]))]), second]);
  const shared = graph.op('Add', [
    graph.op('Mul', [own, graph.scalar(pairs.length)]),
    graph.doubles([...pairs.keys()]),
  ]);
  const found = graph.op('ai.onnx.ml.LabelEncoder', [graph.cast(shared, 'int64')], {
    keys_int64s: { ints: keys },
    values_int64s: { ints: rows },
    default_int64: 0,
  });
  const statistics = graph.op('Gather', [graph.doubles(table, [places.size, width]), found]);
  const values = graph.op('Flatten', [statistics], { axis: 1 });
  return { kind: 'dense', width: pairs.length * width, values };
}

/** Gives only the statistics of `pairs`, of which there must be one. */
export function fitPairStatistics(
  coded: Blocks,
  pairs: readonly Pair[],
  encoder: Encoder,
  context: StageContext,
): FittedStage {
  const training = denseColumns(coded);
  const crossFitted: Float64Array[] = [];
  const fitted = pairs.map((pair): FittedPair => {
    const [first, second] = pair.map((column) => cellsIn(training, column));
    const combinations = new Combinations(first, second);
    const statistics = fitStatistics(combinations.cells, encoder, minRowsOf(combinations.cells));
    crossFitted.push(...statistics.map((statistic) => statistic.crossFitted));
    return { pair, sizes: [first.size, second.size], combinations, tables: statistics.map(({ table }) => table) };
  });
  const features = pairs.flatMap((pair) => {
    const parts = pair.map((column) => training.feature(column));
    const names = statisticNames(parts.map(({ name }) => name).join(', '), outcomeSuffixes(context), encoder.counts);
    return names.map((name) => featureFrom(name, parts));
  });
  const width = features.length / pairs.length;
  return {
    trainingOutput: { ...coded, blocks: [denseBlock(features, (at) => crossFitted[at])] },
    transform(blocks) {
      const columns = denseColumns(blocks);
      // A pair's statistics are mostly read one after another, so the latest pair's cells are kept.
      let latest: { of: FittedPair; cells: Cells } | undefined;
      const column = (at: number): Float64Array => {
        const of = fitted[Math.floor(at / width)];
        if (latest?.of !== of) {
          latest = { of, cells: of.combinations.cellsOf(cellsIn(columns, of.pair[0]), cellsIn(columns, of.pair[1])) };
        }
        return lookUp(of.tables[at % width], latest.cells);
      };
      return { ...blocks, blocks: [denseBlock(features, column)] };
    },
    addToGraph: (graph, blocks) => [lookUpInGraph(graph, joinDenseInGraph(graph, blocks), fitted)],
  };
}
