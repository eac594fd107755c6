import { Tensor } from 'onnxruntime-node';
import { binding, initOrt, type Binding } from 'onnxruntime-node/dist/binding.js';
import { sessionOptions } from './session-options.js';

/** The runtime reads the array in place, and refuses one in shared memory. */
export function feedOf(cells: Float32Array | Float64Array | Int32Array, dims: readonly number[]): Tensor {
  return new Tensor(cells, dims);
}

export type Feeds = Record<string, Tensor>;

/**
 * A graph in ONNX Runtime, for code that cannot wait for a promise, such as an estimator's `fit`. The package's public
 * API only wraps these native calls in promises. They are not public, so package.json pins its minor version.
 */
export class BlockingSession {
  private readonly session: Binding.InferenceSession;
  private readonly fetches: Record<string, null>;

  constructor(file: Uint8Array, threads: number, graphOptimizationLevel: 'disabled' | 'all' = 'all') {
    initOrt();
    this.session = new binding.InferenceSession();
    // The promise has settled when the call returns. After a failure, reading the metadata throws.
    this.session
      .loadModel(file.buffer as ArrayBuffer, file.byteOffset, file.byteLength, {
        ...sessionOptions(threads),
        graphOptimizationLevel,
      })
      .catch(() => undefined);
    this.fetches = Object.fromEntries(this.session.outputMetadata.map(({ name }) => [name, null]));
  }

  /** Returns every output by name. All of them must be of the type `Cells`. */
  run<Cells extends Float32Array | Float64Array>(feeds: Feeds): Record<string, { data: Cells }> {
    return this.session.run(feeds, this.fetches, {}) as unknown as Record<string, { data: Cells }>;
  }

  release(): void {
    this.session.dispose();
  }
}
