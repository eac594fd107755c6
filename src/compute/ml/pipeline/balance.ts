import { allRows, gatherNumbers } from '../data/frame.js';
import { shuffledStrata, stratified } from '../splits/split.js';
import { takeExamples, type Examples } from './examples.js';
import type { Balance } from './pipeline-spec.js';

export interface WeightedExamples extends Examples {
  /** The weights of the fit, which are absent when every row weighs 1. */
  weights?: Float64Array;
}

function undersample(examples: WeightedExamples, classes: Int32Array[]): WeightedExamples {
  const size = Math.min(...classes.map(({ length }) => length));
  const rows = allRows(size * classes.length)
    .map((at) => classes[Math.floor(at / size)][at % size])
    .sort();
  return { ...takeExamples(examples, rows), weights: examples.weights && gatherNumbers(examples.weights, rows) };
}

/**
 * Rebalances the classes to equal shares. Oversampling counts a row's copies in its weight: that takes no memory, and no
 * stage or estimator that splits its rows can find a copy on both sides.
 */
export function balanced(examples: WeightedExamples, balance: Balance | undefined, seed: number): WeightedExamples {
  if (!balance) return examples;
  const { values } = examples.target;
  const classes = shuffledStrata(stratified(values.length, values), seed).filter(({ length }) => length > 0);
  if (balance === 'undersample') return undersample(examples, classes);

  const largest = Math.max(...classes.map(({ length }) => length));
  const factors = new Float64Array(values.length);
  for (const rows of classes) {
    const copies = (at: number): number => Math.floor(largest / rows.length) + Number(at < largest % rows.length);
    rows.forEach(
      (row, at) =>
        (factors[row] = balance === 'oversample' ? copies(at) : values.length / (classes.length * rows.length)),
    );
  }
  return { ...examples, weights: examples.weights?.map((weight, row) => weight * factors[row]) ?? factors };
}
