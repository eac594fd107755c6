import { boosting } from './boosting.js';
import type { Family } from './family.js';
import { extraTrees, randomForest } from './forests.js';
import { line, linear, logLinear, naiveBayes } from './linear.js';
import { perceptron } from './perceptron.js';

/** Add a new family at the end. A stored trial names its candidate by its index among the families of its task. */
export const FAMILIES: readonly Family[] = [
  boosting,
  linear,
  randomForest,
  extraTrees,
  perceptron,
  naiveBayes,
  line,
  logLinear,
];
