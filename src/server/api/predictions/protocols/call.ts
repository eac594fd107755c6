import type { Contract } from '../../../../compute/ml/onnx/contract.js';
import type { AnswerOptions } from '../../../../compute/ml/runtime/answer-options.js';
import type { Failure, FlagCode, WarningCode } from '../../../../shared/codes/codes.js';
import type { SentFile } from '../../../../compute/tables/ingest/files/unpack.js';
import type { BodyHints } from '../../../../compute/tables/ingest/parse-rows.js';
import type { ModelReading } from '../../../../compute/tables/values/row-packer.js';

/** The metadata that is needed, besides the ONNX file, to serve a model version. */
export interface ModelFacts {
  name: string;
  version: number;
  contract: Contract;
  reading: ModelReading;
}

/** A prediction request. Its body is unparsed, so that a sidecar can do the parsing too. */
export interface Call extends BodyHints {
  protocol: 'predict' | 'mlflow' | 'openInference';
  body: Buffer;
  contentType?: string;
  /** The files that the body holds end to end, if a form had several. */
  files?: SentFile[];
  /** Whether the body is the JSON of the `ParsedRows` that a runner read from a file. */
  isOpened?: boolean;
  wantsCsv?: boolean;
  /** Whether to skip the escaping of CSV labels that a spreadsheet would run as formulas. */
  isRaw?: boolean;
  /** Whether flagged rows are refused. */
  isStrict?: boolean;
  asked?: AnswerOptions;
  /** The byte length of the JSON in an Open Inference body, when binary tensors follow it. */
  jsonLength?: string;
}

/** The number of flagged cells, for each code that has any. */
export type FlagCounts = Partial<Record<FlagCode, number>>;

/** What a response's headers are made from. */
export interface Heading {
  type: string;
  flagged?: FlagCounts;
  /** The codes of the warnings about how the body was read. */
  noted?: WarningCode[];
}

/** A strict call's refusal is returned and not thrown, so that its flags are counted too. */
export type CallResult = Answered | { refusal: Failure; flagged?: FlagCounts };

interface Answered extends Heading {
  /** The whole body, or the end of one whose chunks were sent ahead. */
  rest: string;
  rowCount: number;
}

export const JSON_TYPE = 'application/json; charset=utf-8';

/** One chunk of a long response. */
export interface Chunk extends Heading {
  bytes: Buffer;
}
