import { z } from 'zod';
import type { TokenBlock } from '../../data/blocks.js';
import { defineStage, fitEachBlock } from '../stage.js';
import { murmurHash } from './murmur-hash.js';
import { countingParams, termCounter, totalCounts, type TermIndex } from './term-counts.js';
import { isBlank } from '../text/token-graph.js';

const SPARK_SEED = 42;

function bucketOf(token: string, width: number): number {
  return ((murmurHash(token, SPARK_SEED) % width) + width) % width;
}

/** Finds the most frequent training token of a bucket. The table is made on first use, as most fits are never explained. */
function commonestTokens(
  vocabulary: readonly string[],
  totals: Int32Array,
  width: number,
): (bucket: number) => string | undefined {
  const findIds = (): Int32Array => {
    const best = new Int32Array(width).fill(-1);
    vocabulary.forEach((token, id) => {
      const bucket = bucketOf(token, width);
      if (totals[id] > (best[bucket] < 0 ? 0 : totals[best[bucket]])) best[bucket] = id;
    });
    return best;
  };
  let ids: Int32Array | undefined;
  return (bucket) => {
    ids ??= findIds();
    return ids[bucket] < 0 ? undefined : vocabulary[ids[bucket]];
  };
}

function hashedIndex(training: TokenBlock, width: number): TermIndex {
  const { name, source } = training.feature(0);
  const commonest = commonestTokens(training.vocabulary, totalCounts(training), width);
  return {
    width,
    feature(bucket) {
      const token = commonest(bucket);
      return { name: token === undefined ? `${name}#${bucket}` : `${name}#${bucket} (${token})`, source };
    },
    indexOf: (token) => bucketOf(token, width),
    indicesInGraph(graph, tokens) {
      const hashes = graph.op('com.microsoft.MurmurHash3', [tokens], { seed: SPARK_SEED, positive: 0 });
      const buckets = graph.op('Mod', [graph.cast(hashes, 'int64'), graph.int64s([width], [])]);
      return graph.op('Where', [isBlank(graph, tokens), graph.int64s([-1], []), buckets]);
    },
  };
}

export const hashingTF = defineStage({
  type: 'HashingTF',
  description:
    'Counts tokens in columns chosen by a hash, the same as in Spark 3. A column is named after its most frequent token.',
  params: z.strictObject({
    numFeatures: z
      .int()
      .min(1)
      .max(2 ** 22)
      .default(2 ** 18)
      .describe('The number of columns.'),
    ...countingParams,
  }),
  takes: 'tokens',
  gives: 'numbers',
  differences: ['`sublinear` is an addition.'],
  fit: (input, { numFeatures, binary, sublinear }) =>
    fitEachBlock(input, 'tokens', (training) =>
      termCounter(hashedIndex(training, numFeatures), { binary, sublinear, minTF: 1 }),
    ),
});
