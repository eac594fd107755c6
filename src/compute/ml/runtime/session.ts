import { InferenceSession, Tensor } from 'onnxruntime-node';
import type { Signature } from '../onnx/contract.js';
import type { Label } from '../data/task.js';
import { repairedFile } from './repair-file.js';
import type { Answers, PackedRows } from './packed-rows.js';

// Otherwise ONNX Runtime reports its use to Microsoft. It reads this when the first session is made.
process.env.ORT_DISABLE_TELEMETRY = '1';

/** Errors are thrown as well, and the runtime's own log lines are no JSON and can quote a row. */
const FATAL_ONLY = 4;

function labelsOf({ type, data }: Tensor): Label[] {
  if (Array.isArray(data)) return data;
  return Array.from<number | bigint, Label>(data, type === 'bool' ? Boolean : Number);
}

/** An exported pipeline, loaded in ONNX Runtime. The export check, the prediction routes and score jobs all go through it. */
export class ModelSession {
  private constructor(
    private readonly session: InferenceSession,
    private readonly signature: Signature,
  ) {}

  /** One thread by default: a pool for each of many cached sessions would spin against the API and the runners. */
  static async load(file: Uint8Array, signature: Signature, threads = 1): Promise<ModelSession> {
    const options = { intraOpNumThreads: threads, interOpNumThreads: 1, logSeverityLevel: FATAL_ONLY } as const;
    const repaired = repairedFile(file);
    return new ModelSession(
      await InferenceSession.create(repaired ? Buffer.concat(repaired) : file, options),
      signature,
    );
  }

  /** Blocks the event loop for as long as it computes. */
  async run({ rowCount, numbers, strings }: PackedRows): Promise<Answers> {
    const feeds: Record<string, Tensor> = {};
    if (numbers.length > 0) feeds.numbers = new Tensor('float64', numbers, [rowCount, this.signature.numbers.length]);
    if (strings.length > 0) feeds.strings = new Tensor('string', strings, [rowCount, this.signature.strings.length]);
    const { prediction, probabilities } = await this.session.run(feeds);
    return { predictions: labelsOf(prediction), probabilities: probabilities?.data as Float64Array | undefined };
  }

  /** Frees the native memory. No run may be under way. */
  release(): Promise<void> {
    return this.session.release();
  }
}
