import type { Call, Chunk, CallResult, ModelFacts } from './protocols/call.js';
import { expectedRows } from '../../../compute/tables/ingest/parse-rows.js';
import type { ModelRegistry } from './model-registry.js';
import { isFile } from './protocols/predict-body.js';
import { Engine } from './engine/engine.js';
import type { ModelSource, Sidecar } from './engine/sidecar.js';
import { taskOf } from '../../../compute/ml/onnx/contract.js';
import { outputCount } from '../../../compute/ml/data/task.js';

/**
 * Work above these sizes goes to a sidecar, because it would block the event loop for tens of milliseconds. The size of
 * a response grows with the request's bytes times the number of classes.
 */
const MAX_LOCAL = { fileBytes: 4 * 2 ** 20, bodyBytes: 64 * 2 ** 10, bytesTimesOutputs: 2 ** 20 };

/** There are two sidecars, so that a large batch never delays a small call to a heavy model. */
export interface Sidecars {
  heavyModels: Sidecar;
  largeBodies: Sidecar;
}

/**
 * A model version that is loaded in this process or in a sidecar. It keeps its ONNX file, so it never needs the store
 * again.
 */
export class ServedModel {
  private calls = 0;
  private isRetired = false;

  private constructor(
    private readonly source: ModelSource,
    private readonly sidecars: Sidecars,
    private readonly engine?: Engine,
  ) {}

  static async load(source: ModelSource, sidecars: Sidecars): Promise<ServedModel> {
    if (source.file.length <= MAX_LOCAL.fileBytes)
      return new ServedModel(source, sidecars, await Engine.load(source.facts, source.file, source.known));
    await sidecars.heavyModels.load(source);
    return new ServedModel(source, sidecars);
  }

  get facts(): ModelFacts {
    return this.source.facts;
  }

  async answer(call: Call, onChunk: (chunk: Chunk) => void, open: ModelRegistry['openBody']): Promise<CallResult> {
    this.calls++;
    try {
      const direct = isFile(call) ? undefined : await this.run(call, onChunk);
      if (direct) return direct;
      const { body, files, options, charset } = call;
      const expected = expectedRows(this.facts.contract.signature, this.facts.reading);
      const table = Buffer.from(await open({ body, files, options, charset, expected }));
      const opened = await this.run({ ...call, body: table, isOpened: true }, onChunk);
      if (!opened) throw new Error('An opened body was not read.');
      return opened;
    } finally {
      this.calls--;
      this.releaseIfUnused();
    }
  }

  /** Frees the sessions once in-flight calls have ended. No new call may start afterwards. */
  retire(): void {
    this.isRetired = true;
    this.releaseIfUnused();
  }

  private run(call: Call, onChunk: (chunk: Chunk) => void): Promise<CallResult | undefined> {
    if (this.isLarge(call)) return this.sidecars.largeBodies.answer(this.source, call, onChunk);
    return this.engine?.answer(call, onChunk) ?? this.sidecars.heavyModels.answer(this.source, call, onChunk);
  }

  private isLarge({ body: { length } }: Call): boolean {
    const outputs = outputCount(taskOf(this.facts.contract));
    return length > MAX_LOCAL.bodyBytes || length * outputs > MAX_LOCAL.bytesTimesOutputs;
  }

  private releaseIfUnused(): void {
    if (!this.isRetired || this.calls > 0) return;
    void this.engine?.release().catch(() => undefined);
    this.sidecars.heavyModels.release(this.source.key);
    this.sidecars.largeBodies.release(this.source.key);
  }
}
