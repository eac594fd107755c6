import { setImmediate as nextTurn } from 'node:timers/promises';
import { checkFinite } from '../../../../compute/ml/runtime/packed-rows.js';
import { ModelSession } from '../../../../compute/ml/runtime/session.js';
import { readMlflow } from '../protocols/mlflow.js';
import { readOpenInference } from '../protocols/open-inference.js';
import { readPredict } from '../protocols/predict.js';
import { RequestReader, type Protocol } from '../protocols/request-reader.js';
import { Batcher } from './batcher.js';
import type { Call, Chunk, CallResult, ModelFacts } from '../protocols/call.js';

/** Writing this much takes about a millisecond. */
const CHUNK_CHARACTERS = 2 ** 16;

const PROTOCOLS: Record<Call['protocol'], Protocol> = {
  predict: readPredict,
  mlflow: readMlflow,
  openInference: readOpenInference,
};

/** A version loaded in this process. It answers without any other service. */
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

  /** A long body goes to `onChunk` bit by bit, and other calls get their turn in between. */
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

  /** No call may be under way. */
  release(): Promise<void> {
    return this.session.release();
  }
}
