import { MAX_BINS, WIDE_COLUMNS, WIDE_ENTRIES_PER_BIN } from './binning/binning.js';

/** How every tree estimator differs from Spark's. */
export const TREE_DIFFERENCES = [
  'Missing values are accepted, and each split learns which way they go.',
  'maxDepth may be above 30, or null.',
  `maxBins is at most ${MAX_BINS} and does not bound the number of categories. A column's ${MAX_BINS} most frequent categories are told apart; the others, and unseen ones, go the way of missing values.`,
  'Bin edges are quantiles of the rows, whatever their weights, so thresholds can differ.',
  `In a sparse input with more than ${WIDE_COLUMNS} columns in use, such as text, a column gets one bin for every ${WIDE_ENTRIES_PER_BIN} rows that have it, so a rare word is only present or absent.`,
  "Importances are each feature's total gain over all trees; trees are not first scaled to count alike.",
];

export const CATEGORY_DIFFERENCE =
  'Categories with fewer than minInstancesPerCategory rows in a node stay together, or are split off one at a time.';

export const MULTICLASS_DIFFERENCE =
  "With more than two classes, categories are ordered by their share of the node's main class and also tried one at a time; not every subset is tried.";

export const SAMPLING_DIFFERENCES = [
  "Each tree's sample has an exact size, and other random numbers are used, so a seed does not give Spark's trees.",
  'In featureSubsetStrategy the number 1 means all features, and the text "1" means one. Constant columns are not counted.',
];
