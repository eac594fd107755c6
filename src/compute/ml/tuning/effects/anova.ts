/** Rows grouped by their value in one column. The groups are in ascending order of that value. */
export interface Grouping {
  values: Float64Array;
  sizes: Int32Array;
  /** Each row's group, or -1 where its value is missing. */
  groupOf: Int32Array;
}

export function groupingOf(column: Float64Array): Grouping {
  const values = Float64Array.from(new Set(column.filter((value) => !Number.isNaN(value)))).sort();
  const positions = new Map(Array.from(values, (value, at) => [value, at]));
  const sizes = new Int32Array(values.length);
  const groupOf = new Int32Array(column.length);
  for (let row = 0; row < column.length; row++) {
    groupOf[row] = positions.get(column[row]) ?? -1;
    if (groupOf[row] >= 0) sizes[groupOf[row]]++;
  }
  return { values, sizes, groupOf };
}

export function groupMeans({ sizes, groupOf }: Grouping, outcome: Float64Array): Float64Array {
  const sums = new Float64Array(sizes.length);
  for (let row = 0; row < outcome.length; row++) if (groupOf[row] >= 0) sums[groupOf[row]] += outcome[row];
  return sums.map((sum, group) => sum / sizes[group]);
}

/** An F test: `explained` and `noise` are mean squares, which estimate the same variance if there is no effect. */
export interface FTest {
  explained: number;
  noise: number;
  /** The degrees of freedom of the two. */
  freedom: [explained: number, noise: number];
}

const sumOf = (values: readonly number[] | Float64Array | Int32Array): number => {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
};

/** Each group's sum of squared deviations from its mean. */
function groupSquares({ groupOf }: Grouping, outcome: Float64Array, means: Float64Array): Float64Array {
  const squares = new Float64Array(means.length);
  for (let row = 0; row < outcome.length; row++)
    if (groupOf[row] >= 0) squares[groupOf[row]] += (outcome[row] - means[groupOf[row]]) ** 2;
  return squares;
}

/** A one-way analysis of variance, which tests whether the groups' means differ. */
export function groupTest(grouping: Grouping, outcome: Float64Array): FTest {
  const { sizes } = grouping;
  const means = groupMeans(grouping, outcome);
  const rows = sumOf(sizes);
  const overall = sumOf(means.map((mean, group) => mean * sizes[group])) / rows;
  return {
    explained: sumOf(means.map((mean, group) => sizes[group] * (mean - overall) ** 2)) / (sizes.length - 1),
    noise: sumOf(groupSquares(grouping, outcome, means)) / (rows - sizes.length),
    freedom: [sizes.length - 1, rows - sizes.length],
  };
}

/**
 * Tests whether each group's mean is off the line through its two neighbours (Gasser's difference estimator). A smooth
 * effect of the value explains nothing here, and codes in arbitrary order explain as much as in `groupTest`. The rare
 * values of a quantity often have noisier targets, so each group brings its own variance, and single rows are skipped.
 */
export function roughnessTest(grouping: Grouping, outcome: Float64Array): FTest {
  const { values, sizes } = grouping;
  const means = groupMeans(grouping, outcome);
  const variances = groupSquares(grouping, outcome, means).map((squares, group) => squares / (sizes[group] - 1));
  const groups = [...sizes.keys()].filter((group) => sizes[group] > 1);
  const contrasts = groups.slice(1, -1).map((middle, at) => {
    const [low, high] = [groups[at], groups[at + 2]];
    const share = (values[middle] - values[low]) / (values[high] - values[low]);
    const parts = [1 / sizes[middle], (1 - share) ** 2 / sizes[low], share ** 2 / sizes[high]];
    const distance = means[middle] - (1 - share) * means[low] - share * means[high];
    const noise = parts[0] * variances[middle] + parts[1] * variances[low] + parts[2] * variances[high];
    return { explained: distance ** 2 / sumOf(parts), noise: noise / sumOf(parts) };
  });
  const noises = contrasts.map(({ noise }) => noise);
  // These are Satterthwaite's degrees of freedom. Neighbouring contrasts share groups, which halves the first.
  const contrastFreedom = sumOf(noises) ** 2 / sumOf(noises.map((noise) => noise ** 2)) || contrasts.length;
  const noiseFreedom =
    sumOf(groups.map((group) => variances[group])) ** 2 /
    sumOf(groups.map((group) => variances[group] ** 2 / (sizes[group] - 1)));
  return {
    explained: sumOf(contrasts.map(({ explained }) => explained)) / contrasts.length,
    noise: sumOf(noises) / contrasts.length,
    freedom: [contrastFreedom / 2, noiseFreedom || outcome.length],
  };
}

/** Converts an F statistic to a standard normal score, by Paulson's approximation. */
export function normalScore(f: number, freedom: FTest['freedom']): number {
  const [a, b] = freedom.map((degrees) => 2 / (9 * degrees));
  const root = Math.cbrt(f);
  return ((1 - b) * root - (1 - a)) / Math.sqrt(a + b * root ** 2);
}
