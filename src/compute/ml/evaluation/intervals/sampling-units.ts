import { allRows } from '../../data/frame.js';
import type { Weights } from '../../data/weights.js';
import type { SplitRule } from '../../splits/splitter.js';

/** Fewer, longer blocks absorb more serial correlation, and leave fewer degrees of freedom. */
const BLOCKS = { least: 5, most: 20 };

/** The unit of each row. Units are numbered from 0. */
interface Assignment {
  unitOf: Int32Array;
  count: number;
}

const singleRows = (rowCount: number): Assignment => ({ unitOf: allRows(rowCount), count: rowCount });

function wholeGroups(keys: Float64Array): Assignment {
  const units = new Map<number, number>();
  const unitOf = Int32Array.from(keys, (key) => units.get(key) ?? units.set(key, units.size).size - 1);
  return { unitOf, count: units.size };
}

/** Cuts the rows into blocks of consecutive times. Rows of one time stay together, unless there are too few times. */
function blocksInTime(times: Float64Array): Assignment {
  const wanted = Math.min(BLOCKS.most, Math.max(BLOCKS.least, Math.round(Math.cbrt(times.length))));
  const keepsTies = new Set(times).size >= BLOCKS.least;
  const order = allRows(times.length).sort((a, b) => times[a] - times[b] || a - b);
  const blocks = new Float64Array(times.length);
  order.forEach((row, at) => {
    const isTied = keepsTies && at > 0 && times[row] === times[order[at - 1]];
    blocks[row] = isTied ? blocks[order[at - 1]] : Math.floor((at * wanted) / times.length);
  });
  return wholeGroups(blocks);
}

/** Kish's effective sample size, over the units' weights, of the rows that have each label. A label of -1 is skipped. */
function kishSizes(
  { unitOf, count }: Assignment,
  weights: Weights,
  labelCount: number,
  labelOf: (row: number) => number,
): number[] {
  const [sums, squares] = [new Float64Array(labelCount), new Float64Array(labelCount)];
  const cells = count < unitOf.length ? new Map<number, number>() : undefined;
  for (let row = 0; row < unitOf.length; row++) {
    const label = labelOf(row);
    if (label < 0) continue;
    const weight = weights ? weights[row] : 1;
    const before = cells?.get(unitOf[row] * labelCount + label) ?? 0;
    cells?.set(unitOf[row] * labelCount + label, before + weight);
    sums[label] += weight;
    squares[label] += weight * (2 * before + weight);
  }
  return Array.from(sums, (sum, label) => (sum > 0 ? (sum * sum) / squares[label] : 0));
}

/** An estimated variance, and how sure the estimate is. */
export interface Spread {
  variance: number;
  /** The degrees of freedom that the number of units gives. */
  degrees: number;
  /** Satterthwaite's degrees of freedom, which are fewer when a few units carry most of the variance. */
  tailDegrees: number;
}

/** The parts of the test rows that count as independent draws: single rows, whole groups, or blocks in time. */
export class SamplingUnits {
  private readonly units: Assignment;
  /** A block in time is no natural unit, so sample sizes count its rows. */
  private readonly counted: Assignment;
  private readonly degrees: number;

  constructor(
    rowCount: number,
    private readonly weights: Weights,
    rule: SplitRule | undefined,
  ) {
    this.counted = rule?.kind === 'groups' ? wholeGroups(rule.keys) : singleRows(rowCount);
    this.units = rule?.kind === 'time' ? blocksInTime(rule.keys) : this.counted;
    this.degrees = Math.max(1, kishSizes(this.units, weights, 1, () => 0)[0] - 1);
  }

  get count(): number {
    return this.units.count;
  }

  /** The effective sample size of the rows of each label. */
  sizesBy(labelCount: number, labelOf: (row: number) => number): number[] {
    return kishSizes(this.counted, this.weights, labelCount, labelOf);
  }

  /** The effective sample size of the rows that are `included`. */
  sizeOf(included: (row: number) => boolean = () => true): number {
    return this.sizesBy(1, (row) => (included(row) ? 0 : -1))[0];
  }

  /** The cluster-robust variance of a metric. `influenceOf` is its derivative by a row's weight. */
  spreadOf(influenceOf: (row: number) => number): Spread {
    const {
      weights,
      degrees,
      units: { unitOf, count },
    } = this;
    const sums = new Float64Array(count);
    for (let row = 0; row < unitOf.length; row++) sums[unitOf[row]] += (weights ? weights[row] : 1) * influenceOf(row);
    let squares = 0;
    let fourths = 0;
    for (let unit = 0; unit < count; unit++) {
      const square = sums[unit] * sums[unit];
      squares += square;
      fourths += square * square;
    }
    const excess = fourths / squares ** 2 - 1 / count;
    return {
      variance: (squares * (degrees + 1)) / degrees,
      degrees,
      tailDegrees: excess > 0 ? Math.min(degrees, 2 / excess) : degrees,
    };
  }
}
