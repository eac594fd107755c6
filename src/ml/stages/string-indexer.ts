import { featuresOf, type Blocks, type CodedStrings } from '../data/blocks.js';
import { denseBlock, type Feature } from '../data/matrix.js';
import { fitEachBlock, type FittedStage } from './stage.js';

/** The values that occur, most frequent first and ties in code-unit order. */
function labelsByFrequency({ codes, dictionary }: CodedStrings): string[] {
  const counts = new Int32Array(dictionary.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return [...dictionary.keys()]
    .filter((code) => counts[code] > 0 && dictionary[code] !== '')
    .sort((a, b) => counts[b] - counts[a] || (dictionary[a] < dictionary[b] ? -1 : 1))
    .map((code) => dictionary[code]);
}

function encode({ codes, dictionary }: CodedStrings, indexOf: ReadonlyMap<string, number>): Float64Array {
  const byCode = Float64Array.from(dictionary, (label) => indexOf.get(label) ?? NaN);
  const indices = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) indices[row] = byCode[codes[row]];
  return indices;
}

/** Replaces strings by their rank in frequency. A missing or unseen string becomes NaN. */
export function fitStringIndexer(input: Blocks): FittedStage {
  return fitEachBlock(input, 'strings', (training) => {
    const labels = featuresOf(training).map((_, column) => labelsByFrequency(training.column(column)));
    const indices = labels.map((names) => new Map(names.map((name, index) => [name, index])));
    const features = featuresOf(training).map((feature, column): Feature => ({
      ...feature,
      categories: labels[column].length,
      labels: labels[column],
    }));
    return {
      transform: (block) => [denseBlock(features, (column) => encode(block.column(column), indices[column]))],
      addToGraph(graph, { width, values }) {
        // A prefix for each column lets one table serve them all, where a node a column would cost each prediction.
        const prefixes = labels.map((_, column) => `${column}:`);
        const codes = graph.op(
          'ai.onnx.ml.LabelEncoder',
          [graph.op('StringConcat', [graph.constant(prefixes), values])],
          {
            // No prefixed string is empty; this key keeps the table from being so.
            keys_strings: {
              strings: ['', ...labels.flatMap((names, column) => names.map((name) => prefixes[column] + name))],
            },
            values_floats: { floats: [NaN, ...labels.flatMap((names) => [...names.keys()])] },
            default_float: { float: NaN },
          },
        );
        return [{ kind: 'dense', width, values: graph.cast(codes, 'double') }];
      },
    };
  });
}
