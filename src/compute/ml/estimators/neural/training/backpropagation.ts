import { BlockingSession, feedOf, type Feeds } from '../../../onnx/blocking-session.js';
import type { Compute } from '../../../wasm/compute.js';
import { partOf } from '../layout.js';
import type { Dropout } from './dropout.js';
import { Encoder, type Weights } from './encoder.js';
import { buildLayersGraph, type Architecture, type LayersGraph, type Purpose } from './layers-graph.js';
import type { StoredRows } from './stored-rows.js';

/** A larger batch is run in chunks whose widest layer has about this many cells, so that they stay in the cache. */
const CHUNK_CELLS = 2 ** 16;
const SMALLEST_CHUNK = 256;
/** A chunk of fewer multiplications than this is not worth another thread. */
const SMALLEST_TASK = 500_000;
/** The time of one multiplication with a line of the table, in multiplications of a dense layer. */
const SPARSE_COST = 10;

export interface Problem extends Architecture {
  training: StoredRows;
  /** The rows that choose the best epoch. */
  validation?: StoredRows;
}

export interface PassOptions {
  purpose: Purpose;
  data: StoredRows;
  largestBatch: number;
  dropout?: Dropout;
}

/** Runs batches through a network: the encoder in kernels, and the dense layers in ONNX Runtime. */
export class Backpropagation {
  readonly encoder: Encoder;
  /** The rows of a chunk. It depends only on the network, so results are the same on any number of threads. */
  readonly capacity: number;
  private readonly graph: LayersGraph;
  private readonly session: BlockingSession;
  private readonly feeds: Feeds = {};
  /** The runtime cannot read the arena, so it gets copies. */
  private readonly copies: Record<'parameters' | 'encoded' | 'targets' | 'shares', Float32Array>;
  private readonly outputs: number;

  constructor(
    compute: Compute,
    private readonly architecture: Architecture,
    private readonly weights: Weights,
    private readonly options: PassOptions,
  ) {
    const { layout } = architecture;
    const { purpose, data, largestBatch, dropout } = options;
    const widest = Math.max(layout.rowWidth, ...layout.layers.map(({ units }) => units));
    const capacity = Math.min(largestBatch, Math.max(SMALLEST_CHUNK, Math.floor(CHUNK_CELLS / widest)));
    // Idle threads of both pools spin, so only the side with more work gets threads.
    const layerWork = layout.waves.start;
    const tableWork = (SPARSE_COST * layout.lineWidth * data.cells.values.length) / data.rows.length;
    const useful = Math.floor((capacity * Math.max(layerWork, tableWork)) / SMALLEST_TASK);
    const threads = Math.max(1, Math.min(compute.threads, useful));

    this.capacity = capacity;
    this.outputs = layout.layers[layout.layers.length - 1].units;
    this.encoder = new Encoder(compute, layout, data, weights, capacity, tableWork > layerWork ? threads : 1);
    this.graph = buildLayersGraph(architecture, purpose, dropout !== undefined);
    this.copies = {
      parameters: new Float32Array(layout.waves.start),
      encoded: new Float32Array(capacity * layout.rowWidth),
      targets: new Float32Array(capacity * this.outputs),
      shares: new Float32Array(capacity),
    };
    for (const { name, span, dims } of this.graph.parameters) {
      this.feeds[name] = feedOf(partOf(this.copies.parameters, span), dims);
    }
    this.session = new BlockingSession(this.graph.file, tableWork > layerWork ? 1 : threads, 'disabled');
  }

  /** Returns the batch's mean loss. A pass for the gradient expects it to be 0, and leaves the batch's there. */
  pass(batch: Uint32Array): number {
    const { parameters } = this.copies;
    parameters.set(this.weights.parameters.subarray(0, parameters.length));
    const chunks = Math.ceil(batch.length / this.capacity);
    const boundary = (chunk: number): number => Math.floor((chunk * batch.length) / chunks);
    let sum = 0;
    for (let chunk = 0; chunk < chunks; chunk++) {
      const rows = batch.subarray(boundary(chunk), boundary(chunk + 1));
      const results = this.run(rows, 1 / batch.length);
      if (this.options.purpose === 'gradient') this.addGradient(rows, results, chunk === 0);
      sum += this.lossOf(rows, results[this.graph.scores].data);
    }
    return sum / batch.length;
  }

  release(): void {
    this.session.release();
  }

  private run(rows: Uint32Array, share: number): Record<string, { data: Float32Array }> {
    const { feeds, copies, encoder, graph } = this;
    const { purpose, dropout } = this.options;
    const { rowWidth } = this.architecture.layout;
    const feed = (name: keyof typeof copies, width: number): void => {
      feeds[name] = feedOf(copies[name].subarray(0, rows.length * width), [rows.length, width]);
    };
    encoder.encode(rows);
    copies.encoded.set(encoder.encoded);
    this.writeTargets(rows, share);
    feed('encoded', rowWidth);
    feed('targets', this.outputs);
    if (purpose !== 'loss') feed('shares', 1);
    for (const { name, units } of graph.masks) {
      if (dropout) feeds[name] = feedOf(dropout.mask(rows.length * units), [rows.length, units]);
    }
    const results = this.session.run<Float32Array>(feeds);
    if (graph.slopes) encoder.slopes.set(results[graph.slopes].data);
    return results;
  }

  /** The sensitivity is that of the regression value, or of the true class's margin minus the mean margin. */
  private writeTargets(rows: Uint32Array, share: number): void {
    const { outputs } = this;
    const { targets, shares } = this.copies;
    const { data, purpose } = this.options;
    const classifies = this.architecture.loss === 'softmax';
    const isSensitivity = purpose === 'sensitivity';
    if (classifies) targets.fill(isSensitivity ? -1 / outputs : 0);
    for (let at = 0; at < rows.length; at++) {
      const target = data.targets[rows[at]];
      shares[at] = share * data.rowWeights[rows[at]];
      if (classifies) targets[at * outputs + target] += 1;
      else targets[at] = isSensitivity ? 1 : target;
    }
  }

  private lossOf(rows: Uint32Array, scores: Float32Array): number {
    const { outputs } = this;
    const { targets, rowWeights } = this.options.data;
    const classifies = this.architecture.loss === 'softmax';
    let sum = 0;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      sum += rowWeights[row] * (classifies ? -scores[at * outputs + targets[row]] : 0.5 * scores[at] * scores[at]);
    }
    return sum;
  }

  private addGradient(rows: Uint32Array, results: Record<string, { data: Float32Array }>, isFirst: boolean): void {
    const { gradient } = this.weights;
    for (const { name, span } of this.graph.gradients) {
      const { data } = results[name];
      if (isFirst) gradient.set(data, span.start);
      else for (let at = 0, to = span.start; at < data.length; at++) gradient[to++] += data[at];
    }
    this.encoder.addGradient(rows);
  }
}

/** A network's weights, and a way to open passes over them. */
export interface Trainee extends Weights {
  open(options: PassOptions): Backpropagation;
}

/** Lends `work` a network that starts at `position`, and then frees its memory and the sessions of its passes. */
export function withTrainee<Result>(
  compute: Compute,
  architecture: Architecture,
  position: Float64Array,
  work: (trainee: Trainee) => Result,
): Result {
  const { arena } = compute;
  const passes: Backpropagation[] = [];
  try {
    return arena.scope(() => {
      const [parameters, gradient] = [0, 1].map(() => arena.allocate(Float32Array, position.length));
      parameters.set(position);
      const open = (options: PassOptions): Backpropagation => {
        passes.push(new Backpropagation(compute, architecture, { parameters, gradient }, options));
        return passes[passes.length - 1];
      };
      return work({ parameters, gradient, open });
    });
  } finally {
    for (const pass of passes) pass.release();
  }
}
