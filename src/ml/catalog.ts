import { naiveBayes } from './bayes/naive-bayes.js';
import type { EstimatorDefinition } from './estimator.js';
import { generalizedLinearRegression } from './linear/generalized-linear-regression.js';
import { linearRegression } from './linear/linear-regression.js';
import { linearSvc } from './linear/linear-svc.js';
import { logisticRegression } from './linear/logistic-regression.js';
import { multilayerPerceptronClassifier, multilayerPerceptronRegressor } from './neural/multilayer-perceptron.js';
import { bucketizer } from './stages/bucketizer.js';
import { frequencySelector } from './stages/frequency-selector.js';
import { imputer } from './stages/imputer.js';
import { normalizer } from './stages/normalizer.js';
import { oneHotEncoder } from './stages/one-hot-encoder.js';
import { pca } from './stages/pca.js';
import { minMaxScaler, standardScaler } from './stages/scalers.js';
import { softClipScaler } from './stages/soft-clip-scaler.js';
import type { StageDefinition } from './stages/stage.js';
import { stringIndexer } from './stages/string-indexer.js';
import { targetEncoder } from './stages/target-encoder.js';
import { vectorIndexer } from './stages/vector-indexer.js';
import {
  countVectorizer,
  hashingTF,
  idf,
  nGram,
  regexRemover,
  regexTokenizer,
  stopWordsRemover,
  tokenizer,
} from './text/index.js';
import { decisionTreeClassifier, decisionTreeRegressor } from './trees/decision-tree.js';
import { extraTreesClassifier, extraTreesRegressor } from './trees/extra-trees.js';
import { gbtClassifier, gbtRegressor } from './trees/gbt.js';
import { randomForestClassifier, randomForestRegressor } from './trees/random-forest.js';

export const ESTIMATORS: readonly EstimatorDefinition[] = [
  logisticRegression,
  linearSvc,
  linearRegression,
  generalizedLinearRegression,
  naiveBayes,
  multilayerPerceptronClassifier,
  multilayerPerceptronRegressor,
  decisionTreeClassifier,
  decisionTreeRegressor,
  randomForestClassifier,
  randomForestRegressor,
  extraTreesClassifier,
  extraTreesRegressor,
  gbtClassifier,
  gbtRegressor,
];

export const STAGES: readonly StageDefinition[] = [
  stringIndexer,
  oneHotEncoder,
  vectorIndexer,
  targetEncoder,
  imputer,
  bucketizer,
  minMaxScaler,
  standardScaler,
  softClipScaler,
  normalizer,
  pca,
  frequencySelector,
  regexRemover,
  tokenizer,
  regexTokenizer,
  stopWordsRemover,
  nGram,
  hashingTF,
  countVectorizer,
  idf,
];

function named<Definition extends { type: string }>(definitions: readonly Definition[], type: string): Definition {
  const definition = definitions.find((candidate) => candidate.type === type);
  if (!definition) throw new Error(`The catalog has no "${type}".`);
  return definition;
}

export const estimatorNamed = (type: string): EstimatorDefinition => named(ESTIMATORS, type);
export const stageNamed = (type: string): StageDefinition => named(STAGES, type);
