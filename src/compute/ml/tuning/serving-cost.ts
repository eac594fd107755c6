import { evenlySpaced, type Frame } from '../data/frame.js';
import type { Signature } from '../onnx/contract.js';
import { SharingGraph } from '../onnx/sharing-graph.js';
import { declareInputs } from '../pipeline/inputs.js';
import type { FittedPipeline } from '../pipeline/pipeline.js';
import { packFrame, sliceRows } from '../runtime/packed-rows.js';
import { ModelSession } from '../runtime/session.js';

const MICROSECONDS = { perNode: 1.2, perWeightByte: 5e-5 };
const TIMED = { rows: 15, repeats: 3 };
export const MEGABYTE = 2 ** 20;

/** The size of an ONNX file, and the time in which ONNX Runtime answers one row from it on one thread. */
export interface ServingCost {
  bytes: number;
  rowMicroseconds: number;
}

/** The stages are counted apart, because the members of a blend can share them. */
export type PipelineCost = Record<'stages' | 'estimator', ServingCost>;

export const sumOfCosts = (costs: Iterable<ServingCost>): ServingCost =>
  [...costs].reduce(
    (sum, { bytes, rowMicroseconds }) => ({
      bytes: sum.bytes + bytes,
      rowMicroseconds: sum.rowMicroseconds + rowMicroseconds,
    }),
    { bytes: 0, rowMicroseconds: 0 },
  );

export const isWithin = (cost: ServingCost, bounds: ServingCost): boolean =>
  cost.bytes <= bounds.bytes && cost.rowMicroseconds <= bounds.rowMicroseconds;

/** Estimates from the graph alone, which is good enough to plan a blend. Its file is measured afterwards. */
export function estimateServingCost({ featurizer, estimator, contract }: FittedPipeline): PipelineCost {
  const graph = new SharingGraph();
  const { features, offset } = featurizer.addToGraph(graph, declareInputs(graph, contract.signature));
  const stages = { bytes: graph.encodeNodes().length, rowMicroseconds: MICROSECONDS.perNode * graph.distinctNodes };
  if (estimator.serving) return { stages, estimator: estimator.serving };
  const own = new SharingGraph('e');
  estimator.addToGraph(own, features, offset);
  const bytes = own.encodeNodes().length;
  const rowMicroseconds = MICROSECONDS.perNode * own.distinctNodes + MICROSECONDS.perWeightByte * bytes;
  return { stages, estimator: { bytes, rowMicroseconds } };
}

/** Times single rows of `frame`. Each counts with its fastest run, so a busy machine matters little, and the median row is taken. */
export async function measureServingCost(file: Uint8Array, signature: Signature, frame: Frame): Promise<ServingCost> {
  const rows = packFrame(frame.take(evenlySpaced(frame.rowCount, TIMED.rows)), signature);
  const fastest = new Float64Array(rows.rowCount).fill(Infinity);
  const session = await ModelSession.load(file, signature);
  try {
    for (let run = 0; run < TIMED.repeats * rows.rowCount; run++) {
      const row = run % rows.rowCount;
      const started = performance.now();
      await session.run(sliceRows(rows, row, 1));
      fastest[row] = Math.min(fastest[row], performance.now() - started);
    }
  } finally {
    await session.release();
  }
  return { bytes: file.length, rowMicroseconds: Math.round(1000 * fastest.sort()[fastest.length >> 1]) };
}
