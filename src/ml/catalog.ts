import type { EstimatorDefinition } from './estimator.js';
import { linearRegression } from './linear/linear-regression.js';
import { logisticRegression } from './linear/logistic-regression.js';
import { decisionTreeClassifier, decisionTreeRegressor } from './trees/decision-tree.js';
import { gbtClassifier, gbtRegressor } from './trees/gbt.js';
import { randomForestClassifier, randomForestRegressor } from './trees/random-forest.js';

export const ESTIMATORS: readonly EstimatorDefinition[] = [
  logisticRegression,
  linearRegression,
  decisionTreeClassifier,
  decisionTreeRegressor,
  randomForestClassifier,
  randomForestRegressor,
  gbtClassifier,
  gbtRegressor,
];

export function estimatorNamed(type: string): EstimatorDefinition {
  const definition = ESTIMATORS.find((estimator) => estimator.type === type);
  if (!definition) throw new Error(`The catalog has no estimator "${type}".`);
  return definition;
}
