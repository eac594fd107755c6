import type { FitContext, FittedEstimator, TrainingSet } from '../estimator.js';
import type { Arena } from '../../wasm/arena.js';
import { treesModule } from '../../wasm/generated/trees.js';
import { deriveSeed } from '../../data/random.js';
import { EarlyStopping } from './early-stopping.js';
import { fittedEnsemble } from './fitted-ensemble.js';
import { createGrower } from './growth/grower.js';
import { lossFor, totalLoss, type Loss, type LossOptions } from './losses.js';
import type { FeatureSubset, TreeParams } from './growth/params.js';
import { makePlan } from './growth/plan.js';
import { chunkCount } from './binning/kernel-arguments.js';
import { TreeList } from './model/tree-list.js';
import { validationRows, withoutRows } from './validation-rows.js';

const PROBABILITY_ROWS = 1024;
/** `makePlan` uses random streams 0 and 1 of the seed. */
const VALIDATION_STREAM = 2;

export interface BoostingOptions extends TreeParams, LossOptions {
  maxIter: number;
  stepSize: number;
  regLambda: number;
  subsamplingRate: number;
  featureSubset: FeatureSubset;
  maxLeaves: number | null;
  colsampleByTree: number;
  minChildWeight: number;
  randomSplits: boolean;
  earlyStoppingRounds: number | null;
  validationFraction: number;
  validationTol: number;
}

type GivenRows = NonNullable<TrainingSet['validation']>;

/** The caller's validation rows count only if one of them has weight. */
function givenRows({ validation }: TrainingSet, options: BoostingOptions): GivenRows | undefined {
  if (options.earlyStoppingRounds === null || !validation?.target.length) return undefined;
  return validation.weights?.every((weight) => weight === 0) ? undefined : validation;
}

/**
 * Chooses training rows to stop early on. They get weight 0, so trees do not train on them but still update their
 * margins.
 */
function holdOut(data: TrainingSet, options: BoostingOptions, jobSeed: number): Uint32Array | undefined {
  if (options.earlyStoppingRounds === null) return undefined;
  const seed = deriveSeed(options.seed ?? jobSeed, VALIDATION_STREAM);
  const rows = validationRows(data, options.validationFraction, seed);
  return rows.length > 0 ? rows : undefined;
}

function startMargins({ firstMargins }: Loss, rowCount: number, arena: Arena): Float64Array {
  const margins = arena.allocate(Float64Array, firstMargins.length * rowCount);
  firstMargins.forEach((margin, output) => margins.fill(margin, output * rowCount, (output + 1) * rowCount));
  return margins;
}

function startValidation({ features, target, weights }: GivenRows, loss: Loss, arena: Arena) {
  return {
    features,
    weights,
    rows: Uint32Array.from(target.keys()).filter((row) => weights?.[row] !== 0),
    targets: loss.scaled(target),
    margins: startMargins(loss, target.length, arena),
  };
}

/**
 * Fits gradient-boosted trees with Newton steps, starting from the best constant. A multiclass fit grows one tree per
 * class in each round.
 */
function boost(data: TrainingSet, options: BoostingOptions, context: FitContext): FittedEstimator {
  const { compute } = context;
  const given = givenRows(data, options);
  const held = given ? undefined : holdOut(data, options, context.seed);
  const training = held ? withoutRows(data, held) : data;
  const loss = lossFor(options, data, training);
  const { objective, gainScale, hessianScale, link, firstMargins, centre, unit } = loss;
  const targets = loss.scaled(data.target);
  const { rowCount } = data.features;
  const outputs = firstMargins.length;
  return compute.arena.scope(() => {
    const margins = startMargins(loss, rowCount, compute.arena);
    const validation = given && startValidation(given, loss, compute.arena);
    const scored = validation ?? (held && { rows: held, targets, margins, weights: data.weights });
    const stopping = new EarlyStopping(options.earlyStoppingRounds ?? Infinity, options.validationTol);
    const boosting = { margins, stepSize: options.stepSize, l2: options.regLambda, validation };
    const growth = { ...options, objective, targets, gainScale, hessianScale, bootstrap: false, boosting };
    const plan = makePlan(training, growth, context);
    const grower = createGrower(plan, compute, outputs, outputs);
    const { setLossShape, updateProbabilities } = compute.load(treesModule);

    const list = new TreeList(link === 'value' ? (value) => unit * value : undefined);
    for (let round = 0; round < options.maxIter; round++) {
      if (loss.shapeAt) setLossShape(plan.record, loss.shapeAt(targets, margins));
      if (objective === 'softmax') {
        compute.parallel(updateProbabilities, chunkCount(rowCount, PROBABILITY_ROWS), PROBABILITY_ROWS, plan.record);
      }
      grower.grow(round * outputs, outputs, (tree) => list.add(tree));
      const stops = scored && stopping.shouldStop(totalLoss(loss, scored));
      context.onProgress(stops ? 1 : (round + 1) / options.maxIter);
      if (stops) break;
    }
    const base = firstMargins.map((margin) => centre + unit * margin);
    const rounds = scored ? stopping.bestRounds : options.maxIter;
    const trees = list.trees.slice(0, rounds * outputs);
    const fitted = fittedEnsemble({ features: plan.bins.features, trees, base, link }, data.features);
    return options.earlyStoppingRounds === null ? fitted : { ...fitted, details: { rounds } };
  });
}

/** In time order, early stopping holds out the latest rows. They say most about the future, so a second fit includes them. */
export function fitBoosting(data: TrainingSet, options: BoostingOptions, context: FitContext): FittedEstimator {
  const holdsOut = options.earlyStoppingRounds !== null && !givenRows(data, options);
  if (data.splitRule?.kind !== 'time' || !holdsOut) return boost(data, options, context);
  const half = (at: number): FitContext => ({ ...context, onProgress: (done) => context.onProgress((at + done) / 2) });
  const { details } = boost(data, options, half(0));
  const fixed = { ...options, maxIter: Number(details?.rounds), earlyStoppingRounds: null };
  return { ...boost(data, fixed, half(1)), details };
}
