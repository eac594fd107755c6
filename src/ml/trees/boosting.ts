import type { FitContext, FittedEstimator, TrainingSet } from '../estimator.js';
import { treesModule } from '../kernels/generated/trees.js';
import { fittedEnsemble } from './fitted-ensemble.js';
import { createGrower } from './grower.js';
import type { FeatureSubset, TreeParams } from './params.js';
import { makePlan, type GrowthOptions } from './plan.js';
import { chunkCount } from './records.js';
import { logClassShares, scaleTargets, weightedMean } from './targets.js';
import { TreeList } from './tree-list.js';
import type { Link } from './tree.js';

const PROBABILITY_ROWS = 1024;

export interface BoostingOptions extends TreeParams {
  maxIter: number;
  stepSize: number;
  regLambda: number;
  subsamplingRate: number;
  featureSubset: FeatureSubset;
}

/** Scores are trained in scaled units, and stand for `centre + unit * score`. */
interface Loss extends Pick<GrowthOptions, 'objective' | 'targets'> {
  link: Link;
  firstScores: number[];
  centre: number;
  unit: number;
}

function lossFor(data: TrainingSet): Loss {
  if (data.classCount === 0) {
    const { scaled, centre, unit } = scaleTargets(data);
    const firstScores = [weightedMean(scaled, data.weights)];
    return { objective: 'squared', link: 'value', targets: scaled, firstScores, centre, unit };
  }
  const shares = logClassShares(data);
  const link = data.classCount === 2 ? 'logistic' : 'softmax';
  const firstScores = link === 'logistic' ? [shares[1] - shares[0]] : shares;
  return { objective: link, link, targets: data.target, firstScores, centre: 0, unit: 1 };
}

/** Newton boosting from the best constant. With several classes, each round grows one tree a class. */
export function fitBoosting(data: TrainingSet, options: BoostingOptions, context: FitContext): FittedEstimator {
  const { compute } = context;
  const { objective, targets, link, firstScores, centre, unit } = lossFor(data);
  const { rowCount } = data.features;
  const outputs = firstScores.length;
  return compute.arena.scope(() => {
    const scores = compute.arena.allocate(Float64Array, outputs * rowCount);
    firstScores.forEach((score, output) => scores.fill(score, output * rowCount, (output + 1) * rowCount));
    const boosting = { scores, stepSize: options.stepSize, l2: options.regLambda };
    const growth = { ...options, objective, targets, gainScale: unit ** -2, bootstrap: false, boosting };
    const plan = makePlan(data, growth, context);
    const grower = createGrower(plan, compute, outputs, outputs);
    const { updateProbabilities } = compute.load(treesModule);

    const list = new TreeList(link === 'value' ? (value) => unit * value : undefined);
    for (let round = 0; round < options.maxIter; round++) {
      if (objective === 'softmax') {
        compute.parallel(updateProbabilities, chunkCount(rowCount, PROBABILITY_ROWS), PROBABILITY_ROWS, plan.record);
      }
      grower.grow(round * outputs, outputs, (tree) => list.add(tree));
      context.onProgress((round + 1) / options.maxIter);
    }
    const base = firstScores.map((score) => centre + unit * score);
    return fittedEnsemble({ features: plan.bins.features, trees: list.trees, base, link }, data.features);
  });
}
