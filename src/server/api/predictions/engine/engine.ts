import { setImmediate as nextTurn } from 'node:timers/promises';
import { checkFinite } from '../../../../compute/ml/runtime/packed-rows.js';
import { ModelSession } from '../../../../compute/ml/runtime/session.js';
import { readMlflow } from '../protocols/mlflow.js';
import { readOpenInference } from '../protocols/open-inference.js';
import { readPredict } from '../protocols/predict.js';
import { RequestReader, type Protocol } from '../protocols/request-reader.js';
import { Batcher } from './batcher.js';
import type { Call, Chunk, CallResult, ModelFacts } from '../protocols/call.js';

/** Serialising a chunk of this size takes about a millisecond. */
const CHUNK_CHARACTERS = 2 ** 16;

const PROTOCOLS: Record<Call['protocol'], Protocol> = {
  predict: readPredict,
  mlflow: readMlflow,
  openInference: readOpenInference,
};

/** Serves predictions for one model version that is loaded in this process. It needs no other service. */
export class Engine {
  private readonly reader: RequestReader;
  private readonly batcher: Batcher;

  private constructor(
    facts: ModelFacts,
    private readonly session: ModelSession,
  ) {
    this.reader = new RequestReader(facts);
    this.batcher = new Batcher(session);
  }

  static async load(facts: ModelFacts, file: Uint8Array): Promise<Engine> {
    return new Engine(facts, await ModelSession.load(file, facts.contract.signature));
  }

  /** Answers one call. A long response goes to `onChunk` in chunks, and the event loop runs between them. */
  async answer(call: Call, onChunk: (chunk: Chunk) => void): Promise<CallResult> {
    const { rows, write } = PROTOCOLS[call.protocol](call, this.reader);
    const answers = await this.batcher.run(rows);
    checkFinite(answers);
    const { type, texts } = write(answers);
    let rest = '';
    for (const text of texts) {
      rest += text;
      if (rest.length < CHUNK_CHARACTERS) continue;
      onChunk({ type, bytes: Buffer.from(rest) });
      rest = '';
      await nextTurn();
    }
    return { type, rest, rowCount: rows.rowCount };
  }

  /** Frees the ONNX session. No call may be in flight. */
  release(): Promise<void> {
    return this.session.release();
  }
}
