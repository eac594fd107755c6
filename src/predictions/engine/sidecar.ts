import type { ChildProcess } from 'node:child_process';
import { limits } from '../../limits.js';
import { Problem } from '../../platform/http/problem.js';
import { forkBare } from '../../runner/fork.js';
import type { Call, CallResult, ModelFacts } from './call.js';
import type { SidecarReply, SidecarRequest } from './sidecar-protocol.js';

/** Beyond this many bytes of calls under way, more would only wait and use up memory. */
const MAX_WAITING_BYTES = 512 * 2 ** 20;

export interface ModelSource {
  key: string;
  facts: ModelFacts;
  file: Uint8Array;
}

/**
 * A process that answers calls which would block the API's event loop for too long. It starts on demand, and again
 * if it dies. It is no thread, because ONNX Runtime has been known to crash with sessions in several.
 */
export class Sidecar {
  private child?: ChildProcess;
  private readonly loaded = new Map<string, Promise<unknown>>();
  private readonly waiting = new Map<number, (reply: Omit<SidecarReply, 'id'>) => void>();
  private waitingBytes = 0;
  private lastId = 0;

  load({ key, facts, file }: ModelSource): Promise<unknown> {
    let loading = this.loaded.get(key);
    if (!loading) {
      this.loaded.set(key, (loading = this.ask({ kind: 'load', model: key, facts, file })));
      loading.catch(() => this.loaded.get(key) === loading && this.loaded.delete(key));
    }
    return loading;
  }

  async answer(model: ModelSource, call: Call): Promise<CallResult> {
    if (this.waitingBytes > MAX_WAITING_BYTES)
      throw new Problem(503, 'overloaded', 'Too many large requests are waiting. Try again shortly.');
    this.waitingBytes += call.body.length;
    try {
      await this.load(model);
      return (await this.ask({ kind: 'answer', model: model.key, call })) as CallResult;
    } finally {
      this.waitingBytes -= call.body.length;
    }
  }

  /** No call for the model may be under way. */
  release(key: string): void {
    if (this.loaded.delete(key)) this.ask({ kind: 'release', model: key }).catch(() => undefined);
  }

  close(): void {
    this.loaded.clear();
    this.child?.kill('SIGKILL');
  }

  private ask(request: SidecarRequest): Promise<CallResult | undefined> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.waiting.set(id, ({ result, error }) => {
        this.waiting.delete(id);
        if (error)
          reject(error.status ? new Problem(error.status, error.code, error.message) : new Error(error.message));
        else resolve(result);
      });
      (this.child ??= this.start()).send({ id, request });
    });
  }

  private start(): ChildProcess {
    const child = forkBare(new URL('sidecar.main.js', import.meta.url), limits);
    const onEnd = (): void => {
      if (this.child !== child) return;
      child.kill('SIGKILL');
      this.child = undefined;
      this.loaded.clear();
      const error = {
        status: 503,
        code: 'predictor_restarted',
        message: 'The process that runs the model ended. Try again.',
      };
      for (const settle of this.waiting.values()) settle({ error });
    };
    return child
      .on('message', (reply: SidecarReply) => this.waiting.get(reply.id)?.(reply))
      .on('exit', onEnd)
      .on('error', onEnd);
  }
}
