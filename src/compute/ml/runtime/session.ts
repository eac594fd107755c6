import { InferenceSession, Tensor } from 'onnxruntime-node';
import type { Signature } from '../onnx/contract.js';
import { sessionOptions } from '../onnx/session-options.js';
import type { Label } from '../data/task.js';
import { repairedFile } from './repair-file.js';
import type { Answers, PackedRows } from './packed-rows.js';

function labelsOf({ type, data }: Tensor): Label[] {
  if (Array.isArray(data)) return data;
  return Array.from<number | bigint, Label>(data, type === 'bool' ? Boolean : Number);
}

/**
 * An exported pipeline, loaded in ONNX Runtime. The export check, online predictions and batch predictions all use it.
 */
export class ModelSession {
  /** Each output that is fetched costs microseconds, and the bounds of intervals follow from these. */
  private readonly fetches: string[];

  private constructor(
    private readonly session: InferenceSession,
    private readonly signature: Signature,
  ) {
    this.fetches = ['prediction', 'probabilities', 'spread'].filter((name) => session.outputNames.includes(name));
  }

  /**
   * Loads a model. The default is one thread, because a spinning thread pool for each cached session would take CPU
   * from the API and the runners.
   */
  static async load(file: Uint8Array, signature: Signature, threads = 1): Promise<ModelSession> {
    const repaired = repairedFile(file);
    return new ModelSession(
      await InferenceSession.create(repaired ? Buffer.concat(repaired) : file, sessionOptions(threads)),
      signature,
    );
  }

  /** Runs the model, and blocks the event loop until it is done. */
  async run({ rowCount, numbers, strings }: PackedRows): Promise<Answers> {
    const feeds: Record<string, Tensor> = {};
    if (numbers.length > 0) feeds.numbers = new Tensor('float64', numbers, [rowCount, this.signature.numbers.length]);
    if (strings.length > 0) feeds.strings = new Tensor('string', strings, [rowCount, this.signature.strings.length]);
    const { prediction, probabilities, spread } = await this.session.run(feeds, this.fetches);
    return {
      predictions: labelsOf(prediction),
      probabilities: probabilities?.data as Float64Array | undefined,
      spreads: spread?.data as Float64Array | undefined,
    };
  }

  /** Frees the native memory. No run may be in progress. */
  release(): Promise<void> {
    return this.session.release();
  }
}
