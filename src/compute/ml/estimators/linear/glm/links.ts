import type { Graph, Tensor } from '../../../onnx/graph.js';
import { addNormalCdf, normalCdf, normalDensity } from './normal-distribution.js';

/**
 * A link function. `mean` is the inverse link, from the linear predictor eta to the mean, which may be infinite but
 * never NaN.
 */
export interface Link {
  mean(eta: number): number;
  addMean(graph: Graph, eta: Tensor): Tensor;
  /** The inverse of `mean`. It may be approximate, because it gives only starting points and limits. */
  eta(mean: number): number;
}

export interface ProbabilityLink extends Link {
  /** Returns 1 - mean without catastrophic cancellation. */
  complement(eta: number): number;
  /** `slope` is the mean's first derivative, and `bend` is its second derivative divided by its first. */
  slope(eta: number): number;
  bend(eta: number): number;
  /** The etas at which the mean is about 1e-15 from 0 and from 1. */
  limits: readonly [number, number];
}

const logLink: Link = { mean: Math.exp, addMean: (graph, eta) => graph.op('Exp', [eta]), eta: Math.log };
const identityLink: Link = { mean: (eta) => eta, addMean: (_, eta) => eta, eta: (mean) => mean };
const inverseLink: Link = {
  mean: (eta) => 1 / eta,
  addMean: (graph, eta) => graph.op('Reciprocal', [eta]),
  eta: (mean) => 1 / mean,
};

/**
 * Returns the link eta = mean ^ power, where power 0 means the log link. Only `signed` links, with power 1 or -1, give
 * negative means.
 */
export function powerLink(power: number, signed: boolean): Link {
  if (power === 0) return logLink;
  if (signed) return power > 0 ? identityLink : inverseLink;
  const root = 1 / power;
  return {
    mean: (eta) => Math.max(eta, Number.MIN_VALUE) ** root,
    addMean: (graph, eta) =>
      graph.op('Pow', [graph.opKeepingNaN('Max', [eta, graph.scalar(Number.MIN_VALUE)]), graph.scalar(root)]),
    eta: (mean) => mean ** power,
  };
}

const sigmoid = (eta: number): number => 1 / (1 + Math.exp(-eta));
const logOdds = (mean: number): number => Math.log(mean / (1 - mean));
/** Φ(x) is close to the sigmoid of this many times x. */
const PROBIT_TO_LOGIT = 1.7;
/** Below this rate, 1 - exp(-rate) loses more digits than the first two terms of its series do. */
const SMALL_RATE = 1e-5;

function addCloglogMean(graph: Graph, eta: Tensor): Tensor {
  const one = graph.scalar(1);
  const rate = graph.op('Exp', [eta]);
  const direct = graph.op('Sub', [one, graph.op('Exp', [graph.op('Neg', [rate])])]);
  const series = graph.op('Mul', [rate, graph.op('Sub', [one, graph.op('Mul', [rate, graph.scalar(0.5)])])]);
  return graph.op('Where', [graph.op('Less', [rate, graph.scalar(SMALL_RATE)]), series, direct]);
}

export const PROBABILITY_LINKS = {
  logit: {
    mean: sigmoid,
    addMean: (graph, eta) =>
      graph.op('Reciprocal', [graph.op('Add', [graph.op('Exp', [graph.op('Neg', [eta])]), graph.scalar(1)])]),
    eta: logOdds,
    complement: (eta) => sigmoid(-eta),
    slope: (eta) => 0.25 / Math.cosh(eta / 2) ** 2,
    bend: (eta) => -Math.tanh(eta / 2),
    limits: [-35, 35],
  },
  probit: {
    mean: normalCdf,
    addMean: addNormalCdf,
    eta: (mean) => logOdds(mean) / PROBIT_TO_LOGIT,
    complement: (eta) => normalCdf(-eta),
    slope: normalDensity,
    bend: (eta) => -eta,
    limits: [-8, 8],
  },
  cloglog: {
    mean: (eta) => -Math.expm1(-Math.exp(eta)),
    addMean: addCloglogMean,
    eta: (mean) => Math.log(-Math.log1p(-mean)),
    complement: (eta) => Math.exp(-Math.exp(eta)),
    slope: (eta) => Math.exp(eta - Math.exp(eta)),
    bend: (eta) => 1 - Math.exp(eta),
    limits: [-35, 3.55],
  },
} satisfies Record<string, ProbabilityLink>;
