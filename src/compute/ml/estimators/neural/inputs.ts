import { profileColumns, type ColumnProfile } from '../weighted-sums/column-profile.js';
import { widthOf, type Matrix } from '../../data/matrix.js';
import type { PerceptronParams } from './params.js';

/** A feature with less variance is ignored, which keeps the weights of raw features finite. */
const SMALLEST_VARIANCE = 1e-200;

/** A feature as the network sees it: `(value - center) / scale`. */
export interface Input {
  /** The feature's index within its block, within the matrix, and among the network's dense or sparse inputs. */
  index: number;
  feature: number;
  number: number;
  center: number;
  scale: number;
  /** The standard deviation and mean square of the scaled values. */
  deviation: number;
  meanSquare: number;
  isSparse: boolean;
  isPeriodic: boolean;
  /** Sparse inputs of one group share an embedding. Without embeddings, all are in group 0. */
  group: number;
}

export interface Inputs {
  byBlock: Input[][];
  /** Whether each block of the matrix is dense, which need not be how its inputs are stored. */
  isDenseBlock: boolean[];
  dense: Input[];
  sparse: Input[];
  /** The dense inputs that also get a periodic embedding. */
  periodic: Input[];
  embeddingSize?: number;
  groupCount: number;
}

/**
 * Selects the non-constant features. Without embeddings, scaling and storage depend on the values alone, so dense and
 * sparse blocks give the same network. With them, the features of sparse blocks are grouped by their source column.
 */
export function chooseInputs(
  { blocks }: Matrix,
  rowWeights: Float64Array,
  { embeddingSize, frequencyScale }: Pick<PerceptronParams, 'embeddingSize' | 'frequencyScale'>,
): Inputs {
  const groups = new Map<string, number>();
  const groupOf = (key: string): number => groups.get(key) ?? groups.set(key, groups.size).size - 1;
  const byBlock = blocks.map((block, place) => {
    const first = widthOf(blocks.slice(0, place));
    const varying = profileColumns(block, rowWeights).filter(({ variance }) => variance > SMALLEST_VARIANCE);
    return varying.map((column): Input => {
      const { index } = column;
      const isMostlyZero = column.nonZeroShare <= 1 / 3;
      const isSparse = embeddingSize ? block.kind === 'sparse' : isMostlyZero;
      return {
        index,
        feature: first + index,
        number: 0,
        ...scalingOf(column, isSparse || isMostlyZero),
        isSparse,
        isPeriodic: frequencyScale !== undefined && block.kind === 'dense' && !isSparse && !hasTwoValues(column),
        group: isSparse ? groupOf(embeddingSize ? `${place} ${block.feature(index).source}` : '') : 0,
      };
    });
  });
  const dense = byBlock.flat().filter(({ isSparse }) => !isSparse);
  const sparse = byBlock.flat().filter(({ isSparse }) => isSparse);
  for (const kind of [dense, sparse]) kind.forEach((input, number) => (input.number = number));
  return {
    byBlock,
    isDenseBlock: blocks.map(({ kind }) => kind === 'dense'),
    dense,
    sparse,
    periodic: dense.filter(({ isPeriodic }) => isPeriodic),
    embeddingSize,
    groupCount: groups.size,
  };
}

/**
 * Standardizes a column, unless it `keepsZeros`. Its non-zero values are then scaled to about 1, because standardizing
 * would make rare values huge.
 */
function scalingOf(
  { mean, variance, nonZeroShare }: ColumnProfile,
  keepsZeros: boolean,
): Pick<Input, 'center' | 'scale' | 'deviation' | 'meanSquare'> {
  if (!keepsZeros) return { center: mean, scale: Math.sqrt(variance), deviation: 1, meanSquare: 1 };
  const scale = Math.sqrt((variance + mean * mean) / nonZeroShare);
  return { center: 0, scale, deviation: Math.sqrt(variance) / scale, meanSquare: nonZeroShare };
}

/** Only a column with two values reaches the Bhatia-Davis bound on its variance. */
function hasTwoValues({ lowest, highest, mean, variance }: ColumnProfile): boolean {
  return variance > (1 - 1e-6) * (highest - mean) * (mean - lowest);
}
