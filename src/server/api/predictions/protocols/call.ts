import type { Contract } from '../../../../compute/ml/onnx/contract.js';
import type { ModelReading } from '../../../../compute/tables/values/row-packer.js';

/** With the ONNX file, all that it takes to answer for a version. */
export interface ModelFacts {
  name: string;
  version: number;
  contract: Contract;
  reading: ModelReading;
}

/** A request for predictions, unparsed, so that another process can do that work too. */
export interface Call {
  protocol: 'predict' | 'mlflow' | 'openInference';
  body: Buffer;
  contentType?: string;
  wantsCsv?: boolean;
  /** Leaves a label in CSV as it is, even where a spreadsheet would run it. */
  isRaw?: boolean;
  /** Open Inference: how much of the body is JSON, when binary tensors follow. */
  jsonLength?: string;
}

export interface CallResult {
  type: string;
  /** The whole body, or the end of one whose chunks were sent ahead. */
  rest: string;
  rowCount: number;
}

export const JSON_TYPE = 'application/json; charset=utf-8';

/** A piece of a long answer, and the answer's content type. */
export interface Chunk {
  type: string;
  bytes: Buffer;
}
