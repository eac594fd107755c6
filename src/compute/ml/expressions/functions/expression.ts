import { TrainingError } from '../../data/errors.js';
import type { ErrorCode } from '../../../../shared/codes/codes.js';

/** Every step gives one number a row, which is finite or NaN. */
export type Step =
  /** JSON has no NaN, so missing is null. */
  | { kind: 'constant'; value: number | null }
  | { kind: 'column'; column: string }
  /** Whether a column of strings holds one of `values`, which are distinct and not empty. */
  | { kind: 'oneOf'; column: string; values: string[] }
  | { kind: 'sameText'; column: string; other: string }
  /** `args` index earlier steps. */
  | { kind: 'call'; name: string; args: number[] };

/** Plain JSON, and flat so that nothing recurses over it. The last step is the result. */
export interface Expression {
  steps: Step[];
}

export type ResultType = 'number' | 'boolean' | 'timestamp' | 'date';

export interface CompiledExpression {
  expression: Expression;
  type: ResultType;
  /** The columns it needs, in order of appearance. */
  reads: string[];
}

/** `at` is an offset into the text. Messages count from 1. */
export function faultAt(at: number, cause: string, code: ErrorCode = 'invalid_expression'): TrainingError {
  return new TrainingError(code, `At position ${at + 1}: ${cause}`);
}
