import type { FitContext, FittedEstimator, TrainingSet } from '../estimator.js';
import { treesModule } from '../../wasm/generated/trees.js';
import { deriveSeed } from '../../data/random.js';
import { EarlyStopping } from './early-stopping.js';
import { fittedEnsemble } from './fitted-ensemble.js';
import { createGrower } from './growth/grower.js';
import { lossFor, totalLoss, type LossType } from './losses.js';
import type { FeatureSubset, TreeParams } from './growth/params.js';
import { makePlan } from './growth/plan.js';
import { chunkCount } from './binning/kernel-arguments.js';
import { TreeList } from './model/tree-list.js';
import { validationRows, withoutRows } from './validation-rows.js';

const PROBABILITY_ROWS = 1024;
/** `makePlan` uses random streams 0 and 1 of the seed. */
const VALIDATION_STREAM = 2;

export interface BoostingOptions extends TreeParams {
  maxIter: number;
  stepSize: number;
  regLambda: number;
  subsamplingRate: number;
  featureSubset: FeatureSubset;
  lossType: LossType;
  maxLeaves: number | null;
  colsampleByTree: number;
  minChildWeight: number;
  earlyStoppingRounds: number | null;
  validationFraction: number;
  validationTol: number;
}

/**
 * Chooses the validation rows for early stopping. They get weight 0, so trees do not train on them but still update
 * their margins.
 */
function holdOut(data: TrainingSet, options: BoostingOptions, jobSeed: number) {
  const { earlyStoppingRounds, validationFraction, validationTol } = options;
  if (earlyStoppingRounds === null) return undefined;
  const rows = validationRows(data, validationFraction, deriveSeed(options.seed ?? jobSeed, VALIDATION_STREAM));
  return rows.length > 0 ? { rows, stopping: new EarlyStopping(earlyStoppingRounds, validationTol) } : undefined;
}

/**
 * Fits gradient-boosted trees with Newton steps, starting from the best constant. A multiclass fit grows one tree per
 * class in each round.
 */
function boost(data: TrainingSet, options: BoostingOptions, context: FitContext): FittedEstimator {
  const { compute } = context;
  const held = holdOut(data, options, context.seed);
  const training = held ? withoutRows(data, held.rows) : data;
  const loss = lossFor(options.lossType, data, training);
  const { objective, targets, gainScale, link, firstMargins, centre, unit } = loss;
  const { rowCount } = data.features;
  const outputs = firstMargins.length;
  return compute.arena.scope(() => {
    const margins = compute.arena.allocate(Float64Array, outputs * rowCount);
    firstMargins.forEach((margin, output) => margins.fill(margin, output * rowCount, (output + 1) * rowCount));
    const boosting = { margins, stepSize: options.stepSize, l2: options.regLambda };
    const growth = { ...options, objective, targets, gainScale, bootstrap: false, boosting };
    const plan = makePlan(training, growth, context);
    const grower = createGrower(plan, compute, outputs, outputs);
    const { updateProbabilities } = compute.load(treesModule);

    const list = new TreeList(link === 'value' ? (value) => unit * value : undefined);
    for (let round = 0; round < options.maxIter; round++) {
      if (objective === 'softmax') {
        compute.parallel(updateProbabilities, chunkCount(rowCount, PROBABILITY_ROWS), PROBABILITY_ROWS, plan.record);
      }
      grower.grow(round * outputs, outputs, (tree) => list.add(tree));
      const stops = held?.stopping.shouldStop(totalLoss(loss, margins, held.rows, data.weights));
      context.onProgress(stops ? 1 : (round + 1) / options.maxIter);
      if (stops) break;
    }
    const base = firstMargins.map((margin) => centre + unit * margin);
    const rounds = held?.stopping.bestRounds ?? options.maxIter;
    const trees = list.trees.slice(0, rounds * outputs);
    const fitted = fittedEnsemble({ features: plan.bins.features, trees, base, link }, data.features);
    return options.earlyStoppingRounds === null ? fitted : { ...fitted, details: { rounds } };
  });
}

/** In time order, early stopping holds out the latest rows. They say most about the future, so a second fit includes them. */
export function fitBoosting(data: TrainingSet, options: BoostingOptions, context: FitContext): FittedEstimator {
  if (data.splitRule?.kind !== 'time' || options.earlyStoppingRounds === null) return boost(data, options, context);
  const half = (at: number): FitContext => ({ ...context, onProgress: (done) => context.onProgress((at + done) / 2) });
  const { details } = boost(data, options, half(0));
  const fixed = { ...options, maxIter: Number(details?.rounds), earlyStoppingRounds: null };
  return { ...boost(data, fixed, half(1)), details };
}
