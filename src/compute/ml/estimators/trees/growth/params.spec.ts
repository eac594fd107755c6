import { z } from 'zod';
import { decisionTreeClassifier, decisionTreeRegressor } from '../decision-tree.js';
import { extraTreesClassifier, extraTreesRegressor } from '../extra-trees.js';
import { gbtClassifier, gbtRegressor } from '../gbt.js';
import { featuresPerNode } from './params.js';
import { randomForestClassifier, randomForestRegressor } from '../random-forest.js';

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

test.each([
  decisionTreeClassifier,
  decisionTreeRegressor,
  randomForestClassifier,
  randomForestRegressor,
  extraTreesClassifier,
  extraTreesRegressor,
  gbtClassifier,
  gbtRegressor,
])('$type describes each parameter and takes no other', ({ params }) => {
  expect(Object.values(z.toJSONSchema(params).properties).filter(({ description }) => !description)).toEqual([]);
  const parsed = params.parse({ maxDepth: null, weightCol: 'w' });
  expect(params.parse(JSON.parse(JSON.stringify(parsed)))).toEqual(parsed);
  expect(params.safeParse({ maxDept: 3 }).success).toBe(false);
});
