import { InferenceSession, Tensor } from 'onnxruntime-node';
import type { Label, Signature } from '../pipeline/contract.js';

/** Rows laid out as the signature says, row by row. */
export interface PackedRows {
  rowCount: number;
  numbers: Float64Array;
  strings: string[];
}

export interface Answers {
  predictions: Label[];
  /** Row-major `[rows, classes]`, for classifiers. */
  probabilities?: Float64Array;
}

/** One thread: a pool for each of many cached sessions would spin against the API and the runners. */
const SESSION_OPTIONS: InferenceSession.SessionOptions = {
  intraOpNumThreads: 1,
  interOpNumThreads: 1,
  logSeverityLevel: 3,
};

function labelsOf({ type, data }: Tensor): Label[] {
  if (Array.isArray(data)) return data;
  return Array.from<number | bigint, Label>(data, type === 'bool' ? Boolean : Number);
}

/** An exported pipeline, loaded in ONNX Runtime. The export check and the prediction routes both go through it. */
export class ModelSession {
  private readonly running = new Set<Promise<unknown>>();

  private constructor(
    private readonly session: InferenceSession,
    private readonly signature: Signature,
  ) {}

  static async load(file: Uint8Array, signature: Signature): Promise<ModelSession> {
    return new ModelSession(await InferenceSession.create(file, SESSION_OPTIONS), signature);
  }

  async run({ rowCount, numbers, strings }: PackedRows): Promise<Answers> {
    const feeds: Record<string, Tensor> = {};
    if (numbers.length > 0) feeds.numbers = new Tensor('float64', numbers, [rowCount, this.signature.numbers.length]);
    if (strings.length > 0) feeds.strings = new Tensor('string', strings, [rowCount, this.signature.strings.length]);
    const run = this.session.run(feeds);
    this.running.add(run);
    try {
      const { prediction, probabilities } = await run;
      return { predictions: labelsOf(prediction), probabilities: probabilities?.data as Float64Array | undefined };
    } finally {
      this.running.delete(run);
    }
  }

  /** Frees the native memory once the runs under way have ended. */
  async release(): Promise<void> {
    while (this.running.size > 0) await Promise.allSettled(this.running);
    await this.session.release();
  }
}
