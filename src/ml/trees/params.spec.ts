import { z } from 'zod';
import { gbtClassifier } from './gbt.js';
import { featuresPerNode } from './params.js';
import { randomForestClassifier } from './random-forest.js';

test.each([
  ['all', 28],
  ['sqrt', 6],
  ['log2', 5],
  ['onethird', 10],
  ['1', 1],
  ['1.0', 28],
  [1, 28],
  ['0.25', 7],
  [0.25, 7],
  [5, 5],
  ['99', 28],
])('featureSubsetStrategy %p draws %i of 28 features', (featureSubsetStrategy, count) => {
  const parsed = randomForestClassifier.params.parse({ featureSubsetStrategy });
  expect(featuresPerNode(parsed.featureSubsetStrategy, 28)).toBe(count);
});

test.each(['half', '0', '0.0', '1.5', 0, 2.5])('featureSubsetStrategy %p is refused', (featureSubsetStrategy) => {
  expect(randomForestClassifier.params.safeParse({ featureSubsetStrategy }).success).toBe(false);
});

test.each([randomForestClassifier, gbtClassifier])(
  '$type describes each parameter and takes no other',
  ({ params }) => {
    expect(Object.values(z.toJSONSchema(params).properties).filter(({ description }) => !description)).toEqual([]);
    expect(params.safeParse({ maxDept: 3 }).success).toBe(false);
  },
);
