import { featuresOf, type Blocks } from '../data/blocks.js';
import { denseBlock } from '../data/matrix.js';
import { fitEachBlock, type FittedStage } from './stage.js';

/** A column with no value at all is filled with 0. */
function summarise(values: Float64Array): { mean: number; hasMissing: boolean } {
  let sum = 0;
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    sum += values[row];
    count++;
  }
  return { mean: count > 0 ? sum / count : 0, hasMissing: count < values.length };
}

function filled(values: Float64Array, fill: number): Float64Array {
  let result = values;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) continue;
    if (result === values) result = values.slice();
    result[row] = fill;
  }
  return result;
}

/** Fills missing numbers with the mean, and adds an indicator for each column that had any in training. */
export function fitImputer(input: Blocks): FittedStage {
  return fitEachBlock(input, 'dense', (training) => {
    const features = featuresOf(training);
    const summaries = features.map((_, column) => summarise(training.column(column)));
    const flagged = [...features.keys()].filter((column) => summaries[column].hasMissing);
    const flags = flagged.map((column) => ({
      name: `${features[column].name} is missing`,
      source: features[column].source,
    }));
    return {
      transform: (block) => [
        denseBlock([...features, ...flags], (column) =>
          column < features.length
            ? filled(block.column(column), summaries[column].mean)
            : block.column(flagged[column - features.length]).map((value) => Number(Number.isNaN(value))),
        ),
      ],
      addToGraph(graph, { width, values }) {
        const isMissing = graph.op('IsNaN', [values]);
        const parts = [graph.op('Where', [isMissing, graph.doubles(summaries.map(({ mean }) => mean)), values])];
        if (flagged.length > 0) parts.push(graph.cast(graph.columns(isMissing, flagged), 'double'));
        return [{ kind: 'dense', width: width + flagged.length, values: graph.concat(parts) }];
      },
    };
  });
}
