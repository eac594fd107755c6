import type { Signature } from '../onnx/contract.js';
import type { NamedNumbers } from './explanation.js';
import { DEFAULT_THRESHOLD, type Predictor } from './predictor.js';

export interface Member {
  predictor: Predictor;
  /** The weights of a blend add up to 1. */
  weight: number;
}

/** Applies log1p. As in RMSLE, negative predictions are clipped to 0. */
export const toLogs = (values: Float64Array): Float64Array => values.map((value) => Math.log(Math.max(value, 0) + 1));

function unionOf(signatures: readonly Signature[]): Signature {
  const distinct = <Input>(inputs: Input[]): Input[] => [
    ...new Map(inputs.map((input) => [JSON.stringify(input), input])).values(),
  ];
  return {
    numbers: distinct(signatures.flatMap(({ numbers }) => numbers)),
    strings: distinct(signatures.flatMap(({ strings }) => strings)),
  };
}

function blendedImportances(members: readonly Member[]): NamedNumbers {
  const sums = new Map<string, number>();
  for (const { predictor, weight } of members) {
    for (const [name, share] of predictor.explain().importances ?? [])
      sums.set(name, (sums.get(name) ?? 0) + weight * share);
  }
  return [...sums].sort((a, b) => b[1] - a[1]);
}

/** A blend is the weighted mean of its members' predictions, on the log1p scale if `inLogs`. */
export function blendOf(members: readonly Member[], inLogs: boolean): Predictor {
  const [{ predictor: first }] = members;
  if (members.length === 1) return first;
  return {
    contract: { ...first.contract, signature: unionOf(members.map(({ predictor }) => predictor.contract.signature)) },
    threshold: DEFAULT_THRESHOLD,
    predict(frame, compute) {
      const mean = members
        .map(({ predictor, weight }) => {
          const outputs = predictor.predict(frame, compute);
          return (inLogs ? toLogs(outputs) : outputs).map((output) => output * weight);
        })
        .reduce((sum, part) => sum.map((value, at) => value + part[at]));
      // Rounding can take the sum of the weights just above 1.
      if (first.contract.task === 'classification') return mean.map((probability) => Math.min(probability, 1));
      return inLogs ? mean.map((value) => Math.exp(value) - 1) : mean;
    },
    addToGraph(graph, inputs) {
      const [zero, one] = [graph.scalar(0), graph.scalar(1)];
      const mean = members
        .map(({ predictor, weight }) => {
          const outputs = predictor.addToGraph(graph, inputs);
          const blended = inLogs
            ? graph.op('Log', [graph.op('Add', [graph.opKeepingNaN('Max', [outputs, zero]), one])])
            : outputs;
          return graph.op('Mul', [blended, graph.scalar(weight)]);
        })
        .reduce((sum, part) => graph.op('Add', [sum, part]));
      if (first.contract.task === 'classification') return graph.opKeepingNaN('Min', [mean, one]);
      return inLogs ? graph.op('Sub', [graph.op('Exp', [mean]), one]) : mean;
    },
    explain: () => ({ importances: blendedImportances(members), coefficients: null }),
  };
}

/** Temperature scaling: each probability is raised to the power 1 / `temperature`, and a row's are scaled to add up to 1. */
export function tempered(probabilities: Float64Array, classCount: number, temperature: number): Float64Array {
  const powers = probabilities.map((probability) => probability ** (1 / temperature));
  for (let start = 0; start < powers.length; start += classCount) {
    let sum = 0;
    for (let at = start; at < start + classCount; at++) sum += powers[at];
    for (let at = start; at < start + classCount; at++) powers[at] /= sum;
  }
  return powers;
}

export function withTemperature(predictor: Predictor, temperature = 1): Predictor {
  const { classes } = predictor.contract;
  if (!classes || temperature === 1) return predictor;
  return {
    ...predictor,
    predict: (frame, compute) => tempered(predictor.predict(frame, compute), classes.length, temperature),
    addToGraph(graph, inputs) {
      const powers = graph.op('Pow', [predictor.addToGraph(graph, inputs), graph.scalar(1 / temperature)]);
      return graph.op('Div', [powers, graph.op('ReduceSum', [powers, graph.int64s([1])])]);
    },
    explain() {
      const { importances, coefficients } = predictor.explain();
      const scaled = coefficients?.map(({ intercept, weights }) => ({
        intercept: intercept / temperature,
        weights: weights.map(([name, weight]): NamedNumbers[number] => [name, weight / temperature]),
      }));
      return { importances, coefficients: scaled ?? null };
    },
  };
}
