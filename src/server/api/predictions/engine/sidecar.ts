import type { KnownInput } from '../../../../compute/ml/inputs/known-inputs.js';
import { Problem } from '../../../platform/errors/problem.js';
import { Child, ChildEnded, type ChildOptions } from '../../../../compute/runner/ipc/child.js';
import type { Call, Chunk, CallResult, ModelFacts } from '../protocols/call.js';
import type { SidecarCalls } from './sidecar.main.js';

/** Calls are refused once their in-flight bodies exceed this size, because more would only wait and use memory. */
const MAX_WAITING_BYTES = 512 * 2 ** 20;
/** A file is sent in slices, since copying a large one at once would block the event loop. */
const SLICE_BYTES = 2 * 2 ** 20;

export interface ModelSource {
  key: string;
  facts: ModelFacts;
  file: Uint8Array;
  known?: KnownInput[];
}

interface Running {
  child: Child<SidecarCalls>;
  loaded: Map<string, Promise<void>>;
}

function explainEnd(error: unknown): never {
  if (!(error instanceof ChildEnded)) throw error;
  throw new Problem(503, 'predictor_restarted', 'The process that runs the model ended. Try again.');
}

async function send(child: Child<SidecarCalls>, { key, facts, file, known }: ModelSource): Promise<void> {
  for (let at = 0; at < file.length; at += SLICE_BYTES)
    await child.call('receive', { key, slice: file.subarray(at, at + SLICE_BYTES) });
  await child.call('load', { key, facts, known });
}

/**
 * A child process that serves predictions which would block the gateway's event loop for too long. It starts on demand,
 * and restarts if it dies. It is a process because ONNX Runtime has been known to crash with sessions in several
 * threads.
 */
export class Sidecar {
  private running?: Running;
  private waitingBytes = 0;

  constructor(private readonly logger: ChildOptions['logger']) {}

  /** Loads the model in the child process unless it is loaded already, and returns that process. */
  async load(model: ModelSource): Promise<Child<SidecarCalls>> {
    if (!this.running?.child.isUsable) {
      const child = Child.start<SidecarCalls>(new URL('sidecar.main.js', import.meta.url), { logger: this.logger });
      this.running = { child, loaded: new Map() };
    }
    const { child, loaded } = this.running;
    const loading = loaded.get(model.key) ?? send(child, model);
    loaded.set(model.key, loading);
    await loading.catch((error: unknown) => {
      if (loaded.get(model.key) === loading) loaded.delete(model.key);
      explainEnd(error);
    });
    return child;
  }

  async answer(model: ModelSource, call: Call, onChunk: (chunk: Chunk) => void): Promise<CallResult | undefined> {
    if (this.waitingBytes > MAX_WAITING_BYTES)
      throw new Problem(503, 'overloaded', 'Too many large requests are waiting. Try again shortly.');
    this.waitingBytes += call.body.length;
    try {
      const child = await this.load(model);
      return await child.call('answer', { key: model.key, call }, onChunk).catch(explainEnd);
    } finally {
      this.waitingBytes -= call.body.length;
    }
  }

  /** Unloads a model. No call for it may be in flight. */
  release(key: string): void {
    if (this.running?.loaded.delete(key)) this.running.child.call('release', key).catch(() => undefined);
  }

  async close(): Promise<void> {
    await this.running?.child.kill();
  }
}
