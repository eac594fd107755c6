import { setImmediate as nextTurn } from 'node:timers/promises';
import { inputsInFile, type KnownInput } from '../../../../compute/ml/inputs/known-inputs.js';
import { answeredAs, checkAnswerOptions } from '../../../../compute/ml/runtime/answer-options.js';
import { checkFinite } from '../../../../compute/ml/runtime/packed-rows.js';
import { ModelSession } from '../../../../compute/ml/runtime/session.js';
import { strictRefusal, type Flag } from '../../../../compute/tables/values/input-flags.js';
import { readMlflow } from '../protocols/mlflow.js';
import { readOpenInference } from '../protocols/open-inference.js';
import { readPredict } from '../protocols/predict.js';
import { RequestReader, type Protocol } from '../protocols/request-reader.js';
import type { Failure, Warning } from '../../../../shared/codes/codes.js';
import { Batcher } from './batcher.js';
import type { Call, Chunk, CallResult, FlagCounts, ModelFacts } from '../protocols/call.js';

/** Serialising a chunk of this size takes about a millisecond. */
const CHUNK_CHARACTERS = 2 ** 16;

const PROTOCOLS: Record<Call['protocol'], Protocol> = {
  predict: readPredict,
  mlflow: readMlflow,
  openInference: readOpenInference,
};

function countFlags(flags: readonly Flag[]): FlagCounts | undefined {
  if (flags.length === 0) return undefined;
  const counts: FlagCounts = {};
  for (const { code, rowCount } of flags) counts[code] = (counts[code] ?? 0) + rowCount;
  return counts;
}

function skippedRefusal({ message }: Warning): Failure {
  const cause = 'Skipped rows get no answer, so answers would not match rows by position.';
  return { code: 'rows_skipped', message: `${message} ${cause} Remove them, or leave out strict.` };
}

/** Serves predictions for one model version that is loaded in this process. It needs no other service. */
export class Engine {
  private readonly reader: RequestReader;
  private readonly batcher: Batcher;

  private constructor(
    facts: ModelFacts,
    known: readonly KnownInput[],
    private readonly session: ModelSession,
  ) {
    this.reader = new RequestReader(facts, known);
    this.batcher = new Batcher(session);
  }

  static async load(facts: ModelFacts, file: Uint8Array, known?: readonly KnownInput[]): Promise<Engine> {
    const { signature } = facts.contract;
    return new Engine(facts, known ?? inputsInFile(signature, file), await ModelSession.load(file, signature));
  }

  /**
   * Answers one call. A long response goes to `onChunk` in chunks, and the event loop runs between them. It returns
   * undefined if the body is a file that a runner must open first.
   */
  async answer(call: Call, onChunk: (chunk: Chunk) => void): Promise<CallResult | undefined> {
    const { asked = {} } = call;
    const { contract } = this.reader.facts;
    checkAnswerOptions(asked, contract);
    const read = PROTOCOLS[call.protocol](call, this.reader);
    if (!read) return undefined;
    const { rows, write } = read;
    if (rows.unanswered && call.isStrict) return { refusal: skippedRefusal(rows.unanswered) };
    const noted = rows.warnings?.length ? [...new Set(rows.warnings.map(({ code }) => code))] : undefined;
    const flagged = countFlags(rows.flags);
    if (flagged && call.isStrict) return { flagged, refusal: strictRefusal(rows.flags) };
    const answers = await this.batcher.run(rows);
    checkFinite(answers);
    const { type, texts } = write(answeredAs(asked, answers, contract));
    let rest = '';
    for (const text of texts) {
      rest += text;
      if (rest.length < CHUNK_CHARACTERS) continue;
      onChunk({ type, flagged, noted, bytes: Buffer.from(rest) });
      rest = '';
      await nextTurn();
    }
    return { type, flagged, noted, rest, rowCount: rows.rowCount };
  }

  /** Frees the ONNX session. No call may be in flight. */
  release(): Promise<void> {
    return this.session.release();
  }
}
