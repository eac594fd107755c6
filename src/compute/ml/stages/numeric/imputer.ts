import { z } from 'zod';
import { featuresOf, type Blocks } from '../../data/blocks.js';
import { denseBlock } from '../../data/matrix.js';
import { defineStage, fitEachBlock, type FittedStage } from '../stage.js';

const schema = z.strictObject({
  strategy: z
    .enum(['mean', 'median', 'mode'])
    .default('mean')
    .describe('What fills a gap. A category always gets its mode.'),
  missingValue: z.number().optional().describe('A number that also counts as missing, such as -200.'),
  addIndicator: z
    .boolean()
    .default(false)
    .describe('Adds a column of 0 and 1 for each column that has gaps in training.'),
});
type Params = z.output<typeof schema>;

function mean(values: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += values[row];
  return Number.isFinite(sum) ? sum / values.length : values.reduce((total, value) => total + value / values.length, 0);
}

/** A tie goes to the smallest value. */
function mode(values: Float64Array): number {
  const sorted = values.toSorted();
  let [best, bestRun] = [0, 0];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (sorted[end] === sorted[start]) end++;
    if (end - start > bestRun) [best, bestRun] = [sorted[start], end - start];
  }
  return best;
}

const FILLS = { mean, mode, median: (values: Float64Array) => values.toSorted()[(values.length - 1) >> 1] };

/** Returns the same array where nothing is missing. */
function withGaps(values: Float64Array, missingValue?: number): Float64Array {
  return missingValue === undefined ? values : values.map((value) => (value === missingValue ? NaN : value));
}

function filled(values: Float64Array, fill: number): Float64Array {
  return values.includes(NaN) ? values.map((value) => (Number.isNaN(value) ? fill : value)) : values;
}

export function fitImputer(input: Blocks, { strategy, missingValue, addIndicator }: Params): FittedStage {
  return fitEachBlock(input, 'dense', (training) => {
    const features = featuresOf(training);
    const markers = features.map(({ categories }) => (categories === undefined ? missingValue : undefined));
    const flagged: number[] = [];
    const spare = new Float64Array(input.rowCount);
    const fills = features.map(({ categories }, column) => {
      const values = withGaps(training.column(column, spare), markers[column]);
      const present = values.includes(NaN) ? values.filter((value) => !Number.isNaN(value)) : values;
      if (addIndicator && present !== values) flagged.push(column);
      if (present.length === 0) return categories === undefined ? 0 : NaN;
      return FILLS[categories === undefined ? strategy : 'mode'](present);
    });
    const flags = flagged.map((column) => ({
      name: `${features[column].name} is missing`,
      source: features[column].source,
    }));
    return {
      transform(block) {
        const read = (column: number, into?: Float64Array): Float64Array =>
          withGaps(block.column(column, into), markers[column]);
        const output = (at: number, into?: Float64Array): Float64Array =>
          at < features.length
            ? filled(read(at, into), fills[at])
            : read(flagged[at - features.length]).map((value) => Number(Number.isNaN(value)));
        return [denseBlock([...features, ...flags], output)];
      },
      addToGraph(graph, { width, values }) {
        let isMissing = graph.op('IsNaN', [values]);
        if (missingValue !== undefined) {
          isMissing = graph.op('Or', [
            isMissing,
            graph.op('Equal', [values, graph.doubles(markers.map((marker) => marker ?? NaN))]),
          ]);
        }
        const parts = [graph.op('Where', [isMissing, graph.doubles(fills), values])];
        if (flagged.length > 0) parts.push(graph.cast(graph.columns(isMissing, flagged), 'double'));
        return [{ kind: 'dense', width: width + flagged.length, values: graph.concat(parts) }];
      },
    };
  });
}

export const imputer = defineStage({
  type: 'Imputer',
  description: 'Fills missing values with a statistic of the training rows.',
  params: schema,
  takes: 'numbers',
  gives: 'numbers',
  differences: [
    'The median is exact: the lower of the two middle values.',
    'A column without any value is filled with 0 and is no error.',
    'It takes categories too, and `addIndicator` is an addition.',
  ],
  fit: fitImputer,
});
