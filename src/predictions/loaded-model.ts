import { checksumOf } from '../ml/onnx/checksum.js';
import { ModelSession, type PackedRows } from '../ml/onnx/session.js';
import type { Contract, Label } from '../ml/pipeline/contract.js';
import type { ModelReading } from '../models/model.dto.js';
import { fromJson, type ModelVersion } from '../platform/database/database.js';
import { Problem } from '../platform/http/problem.js';
import type { PredictResponse } from './prediction.dto.js';
import { RowPacker } from './row-packer.js';

function checkFinite(scores: Float64Array | Label[], rowCount: number): void {
  const at = scores.findIndex((score: Label) => !Number.isFinite(score));
  if (at < 0) return;
  const row = Math.floor((at * rowCount) / scores.length) + 1;
  throw new Problem(
    422,
    'value_out_of_range',
    `Row ${row} is so far outside the training data that the model has no finite answer.`,
  );
}

/** A version that can answer without any other service. */
export class LoadedModel {
  readonly packer: RowPacker;
  private readonly identity: PredictResponse['model'];
  private readonly classNames: string[];

  private constructor(
    private readonly session: ModelSession,
    { name, version, ...stored }: ModelVersion,
  ) {
    const { signature, classes } = fromJson<Contract>(stored.contract);
    this.packer = new RowPacker(signature, fromJson<ModelReading>(stored.reading));
    this.identity = { name, version };
    this.classNames = (classes ?? []).map(String);
  }

  static async load(version: ModelVersion, file: Uint8Array): Promise<LoadedModel> {
    if (checksumOf(file) !== version.checksum)
      throw new Error(`The stored file ${version.objectKey} does not match its checksum.`);
    return new LoadedModel(await ModelSession.load(file, fromJson<Contract>(version.contract).signature), version);
  }

  async predict(rows: PackedRows): Promise<PredictResponse> {
    if (rows.rowCount === 0) return { model: this.identity, predictions: [] };
    const { predictions, probabilities } = await this.session.run(rows);
    const { classNames } = this;
    checkFinite(probabilities ?? predictions, rows.rowCount);
    const byClass = (row: number): Record<string, number> | undefined =>
      probabilities &&
      Object.fromEntries(classNames.map((name, index) => [name, probabilities[row * classNames.length + index]]));
    return {
      model: this.identity,
      predictions: predictions.map((prediction, row) => ({ prediction, probabilities: byClass(row) })),
    };
  }

  release(): Promise<void> {
    return this.session.release();
  }
}
