import { naiveBayes } from './estimators/bayes/naive-bayes.js';
import type { EstimatorDefinition } from './estimators/estimator.js';
import { generalizedLinearRegression } from './estimators/linear/glm/generalized-linear-regression.js';
import { linearRegression } from './estimators/linear/linear-regression.js';
import { linearSvc } from './estimators/linear/svc/linear-svc.js';
import { logisticRegression } from './estimators/linear/logistic-regression.js';
import {
  multilayerPerceptronClassifier,
  multilayerPerceptronRegressor,
} from './estimators/neural/multilayer-perceptron.js';
import { bucketizer } from './stages/numeric/bucketizer.js';
import { frequencySelector } from './stages/numeric/frequency-selector.js';
import { imputer } from './stages/numeric/imputer.js';
import { normalizer } from './stages/numeric/normalizer.js';
import { oneHotEncoder } from './stages/categorical/one-hot-encoder.js';
import { pca } from './stages/numeric/pca.js';
import { minMaxScaler, standardScaler } from './stages/numeric/scalers.js';
import { softClipScaler } from './stages/numeric/soft-clip-scaler.js';
import type { StageDefinition } from './stages/stage.js';
import { stringIndexer } from './stages/categorical/string-indexer.js';
import { targetEncoder } from './stages/categorical/target-encoder.js';
import { vectorIndexer } from './stages/categorical/vector-indexer.js';
import { linearScorer } from './stages/supervised/linear-scorer.js';
import { numberCombiner } from './stages/supervised/number-combiner.js';
import { countVectorizer, hashingTF, idf } from './stages/terms/index.js';
import {
  characterNGram,
  nGram,
  regexRemover,
  regexTokenizer,
  stopWordsRemover,
  timeOfDay,
  tokenizer,
} from './stages/text/index.js';
import { decisionTreeClassifier, decisionTreeRegressor } from './estimators/trees/decision-tree.js';
import { extraTreesClassifier, extraTreesRegressor } from './estimators/trees/extra-trees.js';
import { gbtClassifier, gbtRegressor } from './estimators/trees/gbt.js';
import { randomForestClassifier, randomForestRegressor } from './estimators/trees/random-forest.js';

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
  numberCombiner,
  linearScorer,
  regexRemover,
  tokenizer,
  regexTokenizer,
  stopWordsRemover,
  nGram,
  characterNGram,
  hashingTF,
  countVectorizer,
  idf,
  timeOfDay,
];

function named<Definition extends { type: string }>(definitions: readonly Definition[], type: string): Definition {
  const definition = definitions.find((candidate) => candidate.type === type);
  if (!definition) throw new Error(`The catalog has no "${type}".`);
  return definition;
}

export const estimatorNamed = (type: string): EstimatorDefinition => named(ESTIMATORS, type);
export const stageNamed = (type: string): StageDefinition => named(STAGES, type);
